import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  id,
  listOf,
  notFound,
  Operation,
  pageById,
  pageQuery,
  type SystemContext,
  text,
  timestamp,
} from '../../../platform/index.js';
import { TARGET_TYPES } from '../campaigns/campaign.js';
import { botId } from '../publisher-api/publisher-api.schemas.js';
import type { View } from '../serving/view.js';
import { ConfirmedViewsService } from './confirmed-views.service.js';
import { AdLedgerService } from './ad-ledger.service.js';
import { publisherShare } from './micros.js';

const eventQuery = pageQuery.extend(
  z.object({ publisher_id: id, campaign_id: id, bot_id: botId, user_id: id }).partial().shape,
);
const voidBody = z.strictObject({ ids: z.array(id).min(1).max(100), reason: text(200) });

const eventSchema = z.object({
  id,
  publisher_id: id,
  bot_id: z.string(),
  event_id: z.string(),
  user_id: id,
  guild_id: id,
  campaign_id: id,
  target_type: z.enum(TARGET_TYPES),
  price_micros: z.int(),
  share_micros: z.int(),
  voided: z.boolean(),
  confirmed_at: timestamp.nullable(),
  clicked_at: timestamp.nullable(),
  charged_at: timestamp.nullable(),
});
const voidSchema = z.object({ voided: z.int(), refunded_micros: z.int() }).meta({ id: 'AdVoid' });
const verificationSchema = z
  .object({
    balanced: z.boolean(),
    postings: z.int(),
    advertisers_micros: z.int(),
    publishers_micros: z.int(),
    pending_payouts_micros: z.int(),
    platform_micros: z.int().meta({ description: 'Fees, and earnings that were cancelled.' }),
    paid_in_micros: z.int().meta({ description: 'Credit bought and granted, less payouts.' }),
  })
  .meta({ id: 'AdBookVerification' });

function present(view: View): z.infer<typeof eventSchema> {
  return {
    id: view.id,
    publisher_id: view.publisherId,
    bot_id: view.botId,
    event_id: view.eventId,
    user_id: view.userId,
    guild_id: view.sourceGuildId,
    campaign_id: view.campaignId,
    target_type: view.targetType,
    price_micros: view.price,
    share_micros: publisherShare(view),
    voided: view.state === 'voided',
    confirmed_at: view.confirmedAt?.toISOString() ?? null,
    clicked_at: view.clickedAt?.toISOString() ?? null,
    charged_at: view.chargedAt?.toISOString() ?? null,
  };
}

@Controller('v1/ads')
export class AdReviewController {
  constructor(
    private readonly confirmedViews: ConfirmedViewsService,
    private readonly adLedger: AdLedgerService,
  ) {}

  @Get('events')
  @Operation({
    id: 'listAdEvents',
    summary: 'List confirmed views and what came of them, newest first',
    access: 'operator',
    reply: listOf('AdEvent', eventSchema),
  })
  list(
    @Ctx() ctx: SystemContext,
    @Query({ schema: eventQuery }) { limit, cursor, ...filter }: z.infer<typeof eventQuery>,
  ) {
    return pageById(
      { limit, cursor },
      (slice) => this.confirmedViews.list(ctx, filter, slice),
      present,
    );
  }

  @Post('voids')
  @Operation({
    id: 'voidAdEvents',
    summary: 'Void fraudulent events, and reverse their charges',
    access: 'operator',
    reply: voidSchema,
    refusals: [notFound],
  })
  async void(
    @Ctx() ctx: SystemContext,
    @Body({ schema: voidBody }) { ids, reason }: z.infer<typeof voidBody>,
  ) {
    const views = await this.confirmedViews.void(ctx, ids, reason);
    const refunded = views.reduce((sum, { chargedAt, price }) => sum + (chargedAt ? price : 0), 0);
    return { voided: views.length, refunded_micros: refunded };
  }

  @Get('ledger/verification')
  @Operation({
    id: 'verifyAdBook',
    summary: 'Recompute the ad book from its entries',
    access: 'operator',
    reply: verificationSchema,
  })
  async verify(@Ctx() ctx: SystemContext) {
    const { balanced, postings, totals } = await this.adLedger.verify(ctx);
    const total = (kind: string): bigint => totals.get(kind) ?? 0n;
    return {
      balanced,
      postings,
      advertisers_micros: Number(total('advertiser')),
      publishers_micros: Number(total('publisher')),
      pending_payouts_micros: Number(total('payout')),
      platform_micros: Number(total('fees') + total('cancelled')),
      paid_in_micros: Number(-total('issuer')),
    };
  }
}
