import { Body, Controller, Post } from '@nestjs/common';
import { z } from 'zod';
import {
  Config,
  Ctx,
  Operation,
  SECOND,
  type SystemContext,
  timestamp,
} from '../../../platform/index.js';
import {
  billingNotConfigured,
  providerRefused,
  providerUnavailable,
} from '../../core/licensing/index.js';
import { ADVERTISER, AdvertiserId } from '../accounts/account-routes.js';
import { httpsAddress } from '../campaigns/campaigns.schemas.js';
import { CENT, DOLLAR, micros } from '../charging/micros.js';
import { CreditPurchasesService } from './credit-purchases.service.js';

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

@Controller()
export class AdPaymentsController {
  constructor(
    private readonly purchases: CreditPurchasesService,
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
}
