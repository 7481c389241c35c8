import { Body, Controller, Patch, Post } from '@nestjs/common';
import type { z } from 'zod';
import {
  Clock,
  Ctx,
  notFound,
  Operation,
  type Slice,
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
  newPublisherSchema,
  presentAccount,
  publisherBody,
  publisherPatch,
  publisherSchema,
} from './accounts.schemas.js';
import { sharedAccountRoutes } from './shared-routes.js';

@Controller()
export class PublishersController extends sharedAccountRoutes<
  Publisher,
  z.infer<typeof publisherSchema>
>('publisher', publisherSchema) {
  constructor(
    readonly accounts: AdAccountsService,
    readonly adLedger: AdLedgerService,
    private readonly clock: Clock,
    private readonly payouts: PayoutsService,
  ) {
    super();
  }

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

  find(ctx: SystemContext, id: string): Promise<Publisher> {
    return this.accounts.publisher(ctx, id);
  }

  newest(ctx: SystemContext, slice: Slice): Promise<Publisher[]> {
    return this.accounts.publishers(ctx, slice);
  }

  async present(ctx: SystemContext, publisher: Publisher) {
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
