import { Controller, Get, Param, Post, Query, Res } from '@nestjs/common';
import { ApiResponse } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import {
  Config,
  Ctx,
  NoticePagesService,
  Operation,
  Refusal,
  type SystemContext,
  text,
} from '../../../../platform/index.js';
import { paymentNeeded, providerRefused } from '../licensing.errors.js';
import { successPage } from './checkout.views.js';
import { ReturnPagesService } from './return-pages.service.js';
import { type Step, StorePagesService } from './store-pages.service.js';

const page = { access: 'public', produces: 'text/html' } as const;
const html = { content: { 'text/html': { schema: { type: 'string' } } } };
const NOT_PAID = { status: 409, description: 'A payment is open or was declined.', ...html };
const OUT_OF_DATE = { status: 410, description: 'The link is out of date.', ...html };
const STORE_FAILED = {
  status: 502,
  description: 'The provider refused, or is not answering.',
  ...html,
};

const RELOAD_AFTER_SECONDS = 3;
const MAX_RELOADS = 40;

// A store may add parameters of its own.
const returnQuery = z.object({
  server: text(20).optional(),
  tier: text(20).optional(),
  proof: text(100).optional(),
  reloads: z.coerce.number().int().min(0).max(MAX_RELOADS).default(0),
});

function statusOf({ type }: Refusal): number {
  if (type.kind === 'unavailable' || type === providerRefused) return STORE_FAILED.status;
  return type === paymentNeeded ? NOT_PAID.status : OUT_OF_DATE.status;
}

/** What a buyer's browser sees. None of these pages grants anything: only a store's word does. */
@Controller('billing')
export class CheckoutPagesController {
  constructor(
    private readonly storePages: StorePagesService,
    private readonly returns: ReturnPagesService,
    private readonly pages: NoticePagesService,
    private readonly config: Config,
  ) {}

  @Get('go/:token')
  @Operation({
    id: 'followBillingLink',
    summary: "Go on to a provider's checkout or portal",
    ...page,
    status: 303,
  })
  @ApiResponse({
    status: 200,
    description: 'A change of plan or a second seat to confirm, or the server has the tier.',
    ...html,
  })
  @ApiResponse(NOT_PAID)
  @ApiResponse(OUT_OF_DATE)
  @ApiResponse(STORE_FAILED)
  go(
    @Ctx() ctx: SystemContext,
    @Param('token', { schema: text(1000) }) token: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ) {
    return this.take(reply, this.storePages.open(ctx, token));
  }

  @Post('change/:token')
  @Operation({
    id: 'confirmPlanChange',
    summary: 'Change a subscription as its holder was quoted',
    ...page,
    status: 303,
    ownTransactions: true,
  })
  @ApiResponse(NOT_PAID)
  @ApiResponse(OUT_OF_DATE)
  @ApiResponse(STORE_FAILED)
  change(
    @Ctx() ctx: SystemContext,
    @Param('token', { schema: text(1000) }) token: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ) {
    return this.take(reply, this.storePages.confirm(ctx, token));
  }

  @Get('success')
  @Operation({ id: 'showPurchaseSuccess', summary: 'The page after a purchase', ...page })
  async success(
    @Ctx() ctx: SystemContext,
    @Query({ schema: returnQuery }) query: z.infer<typeof returnQuery>,
    @Res({ passthrough: true }) reply: FastifyReply,
  ) {
    const { publicUrl } = this.config;
    const arrival = await this.returns.arrival(ctx, query);
    if (arrival && !arrival.tier && query.reloads < MAX_RELOADS) {
      const again = this.returns.afterPaying({ guildId: arrival.guildId, tier: arrival.bought });
      reply.header('refresh', `${RELOAD_AFTER_SECONDS}; url=${again}&reloads=${query.reloads + 1}`);
    }
    const dashboard = arrival ? this.returns.dashboardOf(arrival.guildId) : `${publicUrl}/servers`;
    return this.pages.show(
      reply,
      successPage(arrival, { dashboard, invite: `${publicUrl}/invite` }),
    );
  }

  @Get('done')
  @Operation({
    id: 'showBillingReturn',
    summary: 'The page after leaving a checkout or the portal',
    ...page,
  })
  done(@Res({ passthrough: true }) reply: FastifyReply) {
    return this.pages.show(reply, {
      title: 'You can close this page',
      paragraphs: ['Run /premium status in Discord to see your seats.'],
    });
  }

  private async take(reply: FastifyReply, next: Promise<Step>): Promise<string> {
    try {
      const step = await next;
      if (typeof step !== 'string') return this.pages.show(reply.status(200), step);
      return this.pages.show(reply.header('location', step), {
        title: 'One moment',
        paragraphs: [],
        actions: [{ label: 'Go on', url: step }],
      });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      reply.status(statusOf(error));
      return this.pages.show(reply, { title: error.type.title, paragraphs: [error.message] });
    }
  }
}
