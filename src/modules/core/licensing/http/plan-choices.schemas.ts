import { z } from 'zod';
import { listOf, text } from '../../../../platform/index.js';
import { PURCHASE_KINDS } from '../checkout/purchase-rules.js';
import { PAID_TIERS, STORES } from '../offers.service.js';
import { formatPrice, INTERVALS, type Price } from '../prices/price.js';
import { MAX_KEY_LENGTH } from '../whop/license-keys.service.js';

const price = z.object({
  amount: z.number().meta({ description: 'In whole units: 15 is $15.00, and 1500 is ¥1,500.' }),
  currency: z.string().meta({ description: 'Its code, in lower case.' }),
  interval: z.enum(INTERVALS).nullable().meta({ description: 'Null for a single payment.' }),
  interval_count: z.int(),
  label: z.string().meta({ description: 'Such as `$15.00 a month`.' }),
});

export const tierList = listOf(
  'TierOffer',
  z.object({
    tier: z.enum(PAID_TIERS),
    summary: z.string(),
    features: z.array(z.string()).meta({ description: "With the lower tiers' features first." }),
    free: z.boolean().meta({ description: 'Whether every server has it without a seat.' }),
    on_sale: z.boolean(),
    prices: z
      .array(price.extend({ provider: z.enum(STORES) }))
      .meta({ description: "Those that the stores have given. Discord's API gives none." }),
  }),
);

export const shopSchema = z
  .object({
    choices: z.array(
      z.object({
        tier: z.enum(PAID_TIERS),
        provider: z.enum(STORES),
        price: price.nullable(),
        kind: z.enum(PURCHASE_KINDS).meta({
          description:
            "`change` alters the caller's own subscription. `second_seat` is billed beside one that runs here.",
        }),
      }),
    ),
    notes: z.array(z.string()).meta({ description: "Where this server's paid seats are changed." }),
  })
  .meta({ id: 'PurchaseChoices' });

export const claimBody = z.strictObject({ license_key: text(MAX_KEY_LENGTH) });

export function presentPrice(given: Price) {
  const { amount, currency, interval, intervalCount } = given;
  return { amount, currency, interval, interval_count: intervalCount, label: formatPrice(given) };
}
