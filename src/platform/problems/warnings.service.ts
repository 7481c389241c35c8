import { Injectable } from '@nestjs/common';
import type { Need } from '../discord/obstacles/obstacle.js';
import { ObstaclesService } from '../discord/obstacles/obstacles.service.js';
import type { GuildContext } from '../tenancy/context.js';
import { ProblemsService } from './problems.service.js';

/** Tells whoever saves a role or channel that the bot cannot use it. The change still goes ahead. */
@Injectable()
export class WarningsService {
  constructor(
    private readonly obstacles: ObstaclesService,
    private readonly problems: ProblemsService,
  ) {}

  /** If the need is not met, says so in the reply and as a problem. `effect` is a sentence. */
  async check(ctx: GuildContext, need: Need, effect: string): Promise<void> {
    const obstacle = await this.obstacles.find(ctx, need);
    if (!obstacle) return;
    await this.problems.raise(ctx, obstacle, effect);

    const { code, message, fix } = obstacle;
    if (!ctx.warnings?.some((known) => known.message === message))
      ctx.warnings?.push({ code, message, fix });
  }
}
