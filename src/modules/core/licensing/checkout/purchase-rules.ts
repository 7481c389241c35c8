import { includesTier, type Tier } from '../../../../platform/index.js';
import { periodOf, type Price } from '../prices/price.js';
import type { PricedOffer } from '../prices/prices.service.js';
import { byBestTier, isLive } from '../seats/seat-rules.js';
import type { Seat } from '../seats/seat.entities.js';

/** What following an offer leads to. */
export const PURCHASE_KINDS = ['buy', 'change', 'second_seat'] as const;
export type PurchaseKind = (typeof PURCHASE_KINDS)[number];

export interface Plan {
  readonly productId: string;
  readonly price: Price | undefined;
}

/** A server, as one buyer finds it. */
export interface Situation {
  readonly defaultTier: Tier;
  /** Those that have not ended, best first. */
  readonly seats: readonly Seat[];
  /** The buyer's own subscription here that Stripe can change. */
  readonly changeable: Seat | undefined;
  /** What that subscription is billed at. Nothing while Stripe does not say. */
  readonly plan: Plan | undefined;
}

export function changeableAmong(seats: readonly Seat[], userId: string | undefined) {
  if (!userId) return undefined;
  return seats.find((seat) => seat.provider === 'stripe' && seat.userId === userId && isLive(seat));
}

/** A seat that gives no tier at the moment is still billed. */
export function paidSeats({ seats }: Situation): Seat[] {
  return seats.filter(({ provider }) => provider !== 'operator');
}

export function tierOf({ seats, defaultTier }: Situation, without?: Seat): Tier {
  const [best] = seats.filter((seat) => isLive(seat) && seat !== without).sort(byBestTier);
  return best && includesTier(best.tier, defaultTier) ? best.tier : defaultTier;
}

/** Nothing when the server already has what the offer would give. */
export function kindOf(offer: PricedOffer, situation: Situation): PurchaseKind | undefined {
  const { changeable, plan } = situation;
  if (changeable && offer.store === 'stripe') {
    if (includesTier(tierOf(situation, changeable), offer.tier)) return undefined;
    if (offer.productId === plan?.productId) return undefined;
    if (offer.tier !== changeable.tier) return 'change';
    const isOtherPeriod =
      plan?.price && offer.price && periodOf(plan.price) !== periodOf(offer.price);
    return isOtherPeriod ? 'change' : undefined;
  }
  if (includesTier(tierOf(situation), offer.tier)) return undefined;
  return paidSeats(situation).length > 0 ? 'second_seat' : 'buy';
}

/** Says how to change a seat, to someone who would otherwise pay for a second one. */
export function whereToChange(seat: Seat, userId: string | undefined): string {
  const who = seat.userId === userId ? 'You can' : 'Its holder can';
  if (seat.provider === 'whop') return `${who} change or cancel it at Whop, under Memberships.`;
  if (seat.provider === 'discord') {
    return `${who} change or cancel it in Discord's settings, under Subscriptions.`;
  }
  return isLive(seat)
    ? `${who} change it with /premium buy, and pay only the difference.`
    : `It is not paid up. ${who} pay or cancel it with Manage billing in /premium status.`;
}
