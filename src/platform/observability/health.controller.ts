import { Controller, Get, Header } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import { Hook, HooksService } from '../features/hooks.service.js';
import { Ctx, Operation } from '../http/operation.js';
import { unavailable } from '../http/problem.js';
import type { SystemContext } from '../tenancy/context.js';
import { MetricsService } from './metrics.service.js';

/** Each listener returns why this process is not ready, or nothing. */
export const readiness = new Hook<[], string | undefined>();

/** Each listener returns why only a restart can help this process, or nothing. It must do no I/O. */
export const liveness = new Hook<[], string | undefined>();

const ok = { status: 'ok' } as const;
const health = z.object({ status: z.literal('ok') }).meta({ id: 'Health' });

@Controller()
export class HealthController {
  constructor(
    private readonly hooks: HooksService,
    private readonly metrics: MetricsService,
  ) {}

  @Get('healthz')
  @Operation({
    id: 'getHealth',
    summary: 'Tell whether the process is alive, or needs a restart',
    access: 'public',
    reply: health,
    refusals: [unavailable],
  })
  health() {
    return this.ask(liveness);
  }

  @Get('readyz')
  @Operation({
    id: 'getReadiness',
    summary: "Tell whether the database answers and this process's shards are connected",
    access: 'public',
    reply: health,
    refusals: [unavailable],
  })
  async ready(@Ctx() ctx: SystemContext) {
    await ctx.db.run(sql`select`);
    await this.ask(liveness);
    return this.ask(readiness);
  }

  @Get('metrics')
  @Header('content-type', 'text/plain; version=0.0.4')
  @Operation({
    id: 'getMetrics',
    summary: "Read this process's Prometheus metrics",
    description: "Takes `GALVAN_METRICS_TOKEN`, which opens nothing else, or the operator's key.",
    access: 'operator',
    takesMetricsToken: true,
    produces: 'text/plain',
  })
  read(): Promise<string> {
    return this.metrics.text();
  }

  private async ask(hook: typeof readiness): Promise<typeof ok> {
    const reasons = (await this.hooks.run(hook)).filter((reason) => reason !== undefined);
    if (reasons.length > 0) throw unavailable(reasons.join(' '));
    return ok;
  }
}
