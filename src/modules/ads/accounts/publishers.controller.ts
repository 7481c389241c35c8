import { Body, Controller, Get, Patch, Post, Query } from '@nestjs/common';
import type { z } from 'zod';
import {
  Clock,
  Ctx,
  notFound,
  Operation,
  pageById,
  type PageQuery,
  pageQuery,
  type SystemContext,
} from '../../../platform/index.js';
import { AdLedgerService } from '../charging/ad-ledger.service.js';
import { KeyMeter } from '../serving/key-meter.js';
import { PayoutsService } from '../stripe/payouts.service.js';
import { PUBLISHER, PublisherId } from './account-routes.js';
import { AdAccountsService } from './ad-accounts.service.js';
import type { Publisher } from './accounts.entities.js';
import {
  isSuspendedBy,
  keySchema,
  newPublisherSchema,
  presentAccount,
  presentTransaction,
  publisherBody,
  publisherList,
  publisherPatch,
  publisherSchema,
  transactionList,
} from './accounts.schemas.js';

@Controller()
export class PublishersController {
  constructor(
    private readonly accounts: AdAccountsService,
    private readonly adLedger: AdLedgerService,
    private readonly clock: Clock,
    private readonly payouts: PayoutsService,
  ) {}

  @Post('v1/publishers')
  @Operation({
    id: 'createPublisher',
    summary: "Open a publisher's account",
    access: 'operator',
    status: 201,
    reply: newPublisherSchema,
  })
  async create(
    @Ctx() ctx: SystemContext,
    @Body({ schema: publisherBody }) body: z.infer<typeof publisherBody>,
  ) {
    const { publisher, key } = await this.accounts.openPublisher(ctx, {
      name: body.name,
      ownerUserId: body.owner_user_id,
      captchaRequired: body.captcha_required,
      maxBots: body.max_bots,
      stripeAccountId: body.stripe_account_id,
    });
    return { ...(await this.present(ctx, publisher)), api_key: key };
  }

  @Get('v1/publishers')
  @Operation({
    id: 'listPublishers',
    summary: 'List the publishers, newest first',
    access: 'operator',
    reply: publisherList,
  })
  list(@Ctx() ctx: SystemContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageById(
      query,
      async (slice) => {
        const publishers = await this.accounts.publishers(ctx, slice);
        return Promise.all(publishers.map((publisher) => this.present(ctx, publisher)));
      },
      (publisher) => publisher,
    );
  }

  @Get(PUBLISHER)
  @Operation({
    id: 'getPublisher',
    summary: 'Read a publisher, its earnings and its rate limit',
    access: 'account',
    reply: publisherSchema,
  })
  async read(@Ctx() ctx: SystemContext, @PublisherId() id: string) {
    return this.present(ctx, await this.accounts.publisher(ctx, id));
  }

  @Patch(PUBLISHER)
  @Operation({
    id: 'updatePublisher',
    summary: "Change a publisher's terms, suspend it or stop serving it ads",
    access: 'operator',
    reply: publisherSchema,
    refusals: [notFound],
  })
  async update(
    @Ctx() ctx: SystemContext,
    @PublisherId() id: string,
    @Body({ schema: publisherPatch }) body: z.infer<typeof publisherPatch>,
  ) {
    const publisher = await this.accounts.editPublisher(ctx, id, {
      name: body.name,
      isSuspended: isSuspendedBy(body.status),
      captchaRequired: body.captcha_required,
      servesAds: body.serving_enabled,
      maxBots: body.max_bots,
      stripeAccountId: body.stripe_account_id,
    });
    return this.present(ctx, publisher);
  }

  @Post(`${PUBLISHER}/key`)
  @Operation({
    id: 'replacePublisherKey',
    summary: "Replace a publisher's key",
    access: 'account',
    status: 201,
    reply: keySchema,
  })
  async replaceKey(@Ctx() ctx: SystemContext, @PublisherId() id: string) {
    return { api_key: await this.accounts.replaceKey(ctx, 'publisher', id) };
  }

  @Get(`${PUBLISHER}/transactions`)
  @Operation({
    id: 'listPublisherTransactions',
    summary: "List a publisher's earnings and payouts, newest first",
    access: 'account',
    reply: transactionList,
  })
  async transactions(
    @Ctx() ctx: SystemContext,
    @PublisherId() id: string,
    @Query({ schema: pageQuery }) query: PageQuery,
  ) {
    await this.accounts.publisher(ctx, id);
    return pageById(
      query,
      (slice) => this.adLedger.history(ctx, 'publisher', id, slice),
      presentTransaction,
    );
  }

  private async present(ctx: SystemContext, publisher: Publisher) {
    const { earnings, next, obstacle } = await this.payouts.outlook(ctx, publisher);
    const meter = new KeyMeter(publisher, this.clock.millis());
    return {
      ...presentAccount(publisher, earnings.balance),
      held_micros: earnings.held,
      frozen_micros: earnings.frozen,
      payable_micros: Math.max(0, earnings.free),
      hold_days: this.adLedger.holdDays,
      minimum_payout_micros: this.payouts.minimum,
      next_payout: next
        ? { amount_micros: next.amount, due_at: new Date(next.dueAt).toISOString() }
        : null,
      payout_obstacle: obstacle ?? null,
      captcha_required: publisher.captchaRequired,
      serving_enabled: publisher.servesAds,
      stripe_account_id: publisher.stripeAccountId ?? null,
      rate_tier: meter.tier.name,
      recent_clicks: publisher.recentClicks,
      bot_count: meter.botCount,
      max_bots: publisher.maxBots,
      requests_per_minute: meter.limit,
    };
  }
}
