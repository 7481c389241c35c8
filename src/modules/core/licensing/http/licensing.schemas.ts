import { z } from 'zod';
import { id, listOf, pageQuery, text, TIERS, timestamp } from '../../../../platform/index.js';
import { type BillingLink, CHECKOUT_STORES } from '../checkout/billing-links.service.js';
import { PAID_TIERS, STORES } from '../offers.service.js';
import { BILLING_PERIODS } from '../prices/price.js';
import { PROVIDERS, type Seat, SEAT_STATUSES } from '../seats/seat.entities.js';

const paidTier = z.enum(PAID_TIERS, `must be one of ${PAID_TIERS.join(', ')}`);

const activeSeat = z.object({
  id,
  tier: paidTier,
  provider: z.enum(PROVIDERS),
  user_id: id.nullable().meta({ description: 'Its holder.' }),
  activated_at: timestamp.nullable(),
  ends_at: timestamp.nullable().meta({ description: 'Null while it renews, or has no end.' }),
});

export const licenseSchema = z
  .object({
    tier: z.enum(TIERS),
    default_tier: z.enum(TIERS).meta({ description: 'What a server has without a seat.' }),
    seats: z.array(activeSeat.meta({ id: 'ActiveSeat' })).meta({ description: 'Best first.' }),
    offers: z.array(z.object({ tier: paidTier, provider: z.enum(STORES) })),
  })
  .meta({ id: 'License' });

export const seatSchema = z
  .object({
    ...activeSeat.shape,
    status: z
      .enum(SEAT_STATUSES)
      .meta({ description: '`trialing`, `active` and `past_due` give the tier.' }),
    guild_id: id.nullable(),
    external_id: z.string().meta({ description: "The provider's id for the subscription." }),
    pinned: z.boolean().meta({ description: 'Bought for one server, and not movable.' }),
    renews_at: timestamp.nullable(),
    note: z.string().nullable(),
    created_at: timestamp,
  })
  .meta({ id: 'Seat' });

export const seatList = listOf('Seat', seatSchema);

export const seatQuery = pageQuery.extend({
  user_id: id.optional(),
  guild_id: id.optional(),
  external_id: text(255).optional(),
});

export const grantBody = z
  .strictObject({
    tier: paidTier,
    user_id: id.optional().meta({ description: 'Who holds it, and may move it.' }),
    guild_id: id.optional().meta({ description: 'Where it is active.' }),
    ends_at: timestamp.nullish(),
    note: text(200).optional(),
  })
  .refine((body) => body.user_id ?? body.guild_id, 'must have a user_id, a guild_id or both');

export const holderBody = z.strictObject({ user_id: id });

export const activationBody = z
  .strictObject({
    move: z.boolean().default(false).meta({ description: 'Take it from the server that has it.' }),
  })
  .prefault({});

export const checkoutBody = z.strictObject({
  user_id: id.meta({ description: 'Who will hold the seat.' }),
  tier: paidTier,
  provider: z.enum(CHECKOUT_STORES, 'must be stripe or whop').default('stripe'),
  interval: z
    .enum(BILLING_PERIODS, 'must be month or year')
    .optional()
    .meta({ description: "The tier's first price, unless given." }),
});

export const linkSchema = z
  .object({ url: z.url(), expires_at: timestamp })
  .meta({ id: 'BillingLink' });

export function presentLink({ url, expiresAt }: BillingLink) {
  return { url, expires_at: expiresAt.toISOString() };
}

export function presentActiveSeat(seat: Seat) {
  return {
    id: seat.id,
    tier: seat.tier,
    provider: seat.provider,
    user_id: seat.userId ?? null,
    activated_at: seat.activatedAt?.toISOString() ?? null,
    ends_at: seat.endsAt?.toISOString() ?? null,
  };
}

export function presentSeat(seat: Seat) {
  return {
    ...presentActiveSeat(seat),
    status: seat.status,
    guild_id: seat.guildId ?? null,
    external_id: seat.externalId,
    pinned: seat.isPinned,
    renews_at: seat.renewsAt?.toISOString() ?? null,
    note: seat.note ?? null,
    created_at: seat.createdAt.toISOString(),
  };
}
