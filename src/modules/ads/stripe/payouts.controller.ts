import { Controller, Get, Param, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  id,
  listOf,
  notFound,
  Operation,
  pageById,
  type PageQuery,
  pageQuery,
  type SystemContext,
  timestamp,
} from '../../../platform/index.js';
import { billingNotConfigured } from '../../core/licensing/index.js';
import { PUBLISHER, PublisherId } from '../accounts/account-routes.js';
import { nothingToRelease, payoutNotPossible } from '../ads.errors.js';
import { MoneySummaryService } from './money-summary.service.js';
import { PayoutsService } from './payouts.service.js';
import { type Payout, PAYOUT_STATUSES } from './stripe.entities.js';

const PayoutId = () => Param('payout_id', { schema: id });

const mode = z.enum(['test', 'live']).nullable();
const status = z.enum(PAYOUT_STATUSES);
const allQuery = pageQuery.extend({ status: status.optional() });

const payoutFields = {
  id,
  amount_micros: z.int(),
  status,
  mode,
  transfer_id: z.string().nullable(),
  failure_code: z.string().nullable(),
  reversed_micros: z.int().meta({ description: 'What came back from the transfer.' }),
  frozen_micros: z.int().meta({ description: 'The part of that which is not released.' }),
  created_at: timestamp,
};
const payoutSchema = z.object(payoutFields).meta({ id: 'AdPayoutResult' });
const ownList = listOf('AdPayout', z.object(payoutFields));
const allList = listOf(
  'AdNetworkPayout',
  z.object({
    ...payoutFields,
    publisher_id: id,
    publisher_name: z.string(),
    stripe_account_id: z.string(),
    can_retry: z.boolean(),
  }),
);
const needsSchema = z
  .object({
    mode: mode.meta({ description: 'Null without Stripe.' }),
    due_micros: z.int().meta({ description: 'Past the hold and the minimum, or on its way.' }),
    owed_micros: z.int().meta({ description: "All publishers' balances, and pending payouts." }),
    available_micros: z.int().nullable().meta({ description: 'At Stripe, if it answers.' }),
  })
  .meta({ id: 'AdBalanceNeeds' });
const alertsSchema = z
  .object({ contested_payments: z.int(), frozen_micros: z.int(), refused_payouts: z.int() })
  .meta({ id: 'AdMoneyAlerts' });

function present(payout: Payout): z.infer<typeof payoutSchema> {
  return {
    id: payout.id,
    amount_micros: payout.amount,
    status: payout.status,
    mode: payout.mode ?? null,
    transfer_id: payout.transferId ?? null,
    failure_code: payout.failureCode ?? null,
    reversed_micros: payout.reversed,
    frozen_micros: payout.reversed - payout.released,
    created_at: payout.createdAt.toISOString(),
  };
}

@Controller()
export class PayoutsController {
  constructor(
    private readonly payouts: PayoutsService,
    private readonly summary: MoneySummaryService,
  ) {}

  @Get(`${PUBLISHER}/payouts`)
  @Operation({
    id: 'listPayouts',
    summary: "List a publisher's payouts, newest first",
    access: 'account',
    reply: ownList,
  })
  list(
    @Ctx() ctx: SystemContext,
    @PublisherId() publisherId: string,
    @Query({ schema: pageQuery }) query: PageQuery,
  ) {
    return pageById(query, (slice) => this.payouts.list(ctx, publisherId, slice), present);
  }

  @Get('v1/ads/payouts')
  @Operation({
    id: 'listAllAdPayouts',
    summary: "List all publishers' payouts, newest first",
    access: 'operator',
    reply: allList,
  })
  listAll(
    @Ctx() ctx: SystemContext,
    @Query({ schema: allQuery }) { limit, cursor, ...filter }: z.infer<typeof allQuery>,
  ) {
    return pageById(
      { limit, cursor },
      (slice) => this.payouts.listAll(ctx, filter, slice),
      (payout) => ({
        ...present(payout),
        publisher_id: payout.publisherId,
        publisher_name: payout.publisherName,
        stripe_account_id: payout.destination,
        can_retry: payout.canRetry,
      }),
    );
  }

  @Post('v1/ads/payouts/:payout_id/retry')
  @Operation({
    id: 'retryAdPayout',
    summary: 'Send a failed payout again, as a new one',
    ownTransactions: true,
    access: 'operator',
    status: 201,
    reply: payoutSchema,
    refusals: [notFound, payoutNotPossible, billingNotConfigured],
  })
  async retry(@Ctx() ctx: SystemContext, @PayoutId() payoutId: string) {
    return present(await this.payouts.retry(ctx, payoutId));
  }

  @Post('v1/ads/payouts/:payout_id/release')
  @Operation({
    id: 'releaseAdPayout',
    summary: 'Let the money of a reversed payout be paid again',
    access: 'operator',
    reply: payoutSchema,
    refusals: [notFound, nothingToRelease],
  })
  async release(@Ctx() ctx: SystemContext, @PayoutId() payoutId: string) {
    return present(await this.payouts.release(ctx, payoutId));
  }

  @Get('v1/ads/balance')
  @Operation({
    id: 'getAdBalanceNeeds',
    summary: 'Compare what publishers are owed with the available Stripe balance',
    access: 'operator',
    reply: needsSchema,
  })
  async needs(@Ctx() ctx: SystemContext) {
    const { due, owed, available, ...rest } = await this.summary.needs(ctx);
    return { ...rest, due_micros: due, owed_micros: owed, available_micros: available ?? null };
  }

  @Get('v1/ads/alerts')
  @Operation({
    id: 'getAdMoneyAlerts',
    summary: 'Count contested payments and refused payouts',
    access: 'operator',
    reply: alertsSchema,
  })
  async alerts(@Ctx() ctx: SystemContext) {
    const { contestedPayments, frozen, refusedPayouts } = await this.summary.troubles(ctx);
    return {
      contested_payments: contestedPayments,
      frozen_micros: frozen,
      refused_payouts: refusedPayouts,
    };
  }
}
