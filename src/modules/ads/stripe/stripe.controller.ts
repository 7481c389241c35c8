import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Config,
  Ctx,
  id,
  listOf,
  Operation,
  pageById,
  type PageQuery,
  pageQuery,
  SECOND,
  type SystemContext,
  timestamp,
} from '../../../platform/index.js';
import {
  billingNotConfigured,
  providerRefused,
  providerUnavailable,
} from '../../licensing/index.js';
import { ADVERTISER, AdvertiserId, PUBLISHER, PublisherId } from '../accounts/account-routes.js';
import { httpsAddress } from '../campaigns/campaigns.schemas.js';
import { CENT, DOLLAR, micros } from '../money/micros.js';
import { Payouts } from './payouts.js';
import { Purchases } from './purchases.js';
import { PAYOUT_STATUSES } from './stripe.entities.js';

const checkoutBody = z.strictObject({
  amount_micros: micros(DOLLAR, 100_000 * DOLLAR).multipleOf(CENT, 'must be whole cents'),
  success_url: httpsAddress
    .optional()
    .meta({ description: "By default, the advertiser's page in the dashboard." }),
  cancel_url: httpsAddress.optional(),
});
const checkoutSchema = z
  .object({
    id: z.string(),
    url: z.string().nullable().meta({ description: 'Where the advertiser pays.' }),
    expires_at: timestamp,
  })
  .meta({ id: 'AdCheckout' });
const payoutList = listOf(
  'AdPayout',
  z.object({
    id,
    amount_micros: z.int(),
    status: z.enum(PAYOUT_STATUSES),
    transfer_id: z.string().nullable(),
    failure_code: z.string().nullable(),
    created_at: timestamp,
  }),
);

@Controller()
export class AdPaymentsController {
  constructor(
    private readonly purchases: Purchases,
    private readonly payouts: Payouts,
    private readonly config: Config,
  ) {}

  @Post(`${ADVERTISER}/checkouts`)
  @Operation({
    id: 'buyAdCredit',
    summary: 'Start buying credit through Stripe Checkout',
    ownTransactions: true,
    access: 'account',
    status: 201,
    reply: checkoutSchema,
    refusals: [billingNotConfigured, providerRefused, providerUnavailable],
  })
  async checkOut(
    @Ctx() ctx: SystemContext,
    @AdvertiserId() advertiserId: string,
    @Body({ schema: checkoutBody }) body: z.infer<typeof checkoutBody>,
  ) {
    const ownPage = `${this.config.publicUrl}/ads/advertisers/${advertiserId}/credit`;
    const session = await this.purchases.checkOut(ctx, advertiserId, {
      amount: body.amount_micros,
      successUrl: body.success_url ?? ownPage,
      cancelUrl: body.cancel_url ?? (body.success_url ? undefined : ownPage),
    });
    const expiresAt = new Date(session.expires_at * SECOND);
    return { id: session.id, url: session.url, expires_at: expiresAt.toISOString() };
  }

  @Get(`${PUBLISHER}/payouts`)
  @Operation({
    id: 'listPayouts',
    summary: "List a publisher's payouts, newest first",
    access: 'account',
    reply: payoutList,
  })
  listPayouts(
    @Ctx() ctx: SystemContext,
    @PublisherId() publisherId: string,
    @Query({ schema: pageQuery }) query: PageQuery,
  ) {
    return pageById(
      query,
      (slice) => this.payouts.list(ctx, publisherId, slice),
      (payout) => ({
        id: payout.id,
        amount_micros: payout.amount,
        status: payout.status,
        transfer_id: payout.transferId ?? null,
        failure_code: payout.failureCode ?? null,
        created_at: payout.createdAt.toISOString(),
      }),
    );
  }
}
