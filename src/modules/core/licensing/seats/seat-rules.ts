import { DAY, isId, newId, type Tier, TIERS } from '../../../../platform/index.js';
import type { PaidTier } from '../offers.service.js';
import type { StripeMode } from '../stripe/stripe.client.js';
import type { Provider, Seat, SeatStatus } from './seat.entities.js';

const GRACE_MS = 7 * DAY;

export const LIVE_STATUSES: SeatStatus[] = ['trialing', 'active', 'past_due'];

/** What a provider says of a subscription now. */
export interface Terms {
  readonly externalId: string;
  /** Nothing, for a product that the operator has not named. */
  readonly tier: PaidTier | undefined;
  /** Nothing, for a status that this version does not know. */
  readonly status: SeatStatus | undefined;
  readonly userId: string | null;
  readonly guildId: string | null;
  readonly endsAt: Date | null;
  readonly renewsAt?: Date | null;
  /** When the payment failed or fell due, where the store says. */
  readonly overdueSince?: Date | undefined;
  readonly customerId?: string | undefined;
  /** It is active without word of this period's money, so a trial has not become a sale. */
  readonly mayBeUnpaid?: boolean;
  readonly isPinned?: boolean;
  readonly hasReversals?: boolean;
  readonly stripeMode?: StripeMode;
  readonly fingerprint?: string;
  /** When a bill falls due, and the store must be asked again. */
  readonly changesAt?: Date | undefined;
}

/** Providers' metadata names the holder and the guild. Anything but an id counts as unset. */
export function namedIn(metadata: Readonly<Record<string, unknown>> | null | undefined) {
  const read = (value: unknown) => (typeof value === 'string' && isId(value) ? value : null);
  return { userId: read(metadata?.discord_user_id), guildId: read(metadata?.guild_id) };
}

export function isLive({ status }: Seat): boolean {
  return LIVE_STATUSES.includes(status);
}

export function byBestTier(a: { tier: Tier }, b: { tier: Tier }): number {
  return TIERS.indexOf(b.tier) - TIERS.indexOf(a.tier);
}

export function newSeat(provider: Provider, externalId: string, tier: PaidTier, now: Date): Seat {
  return {
    id: newId(),
    provider,
    externalId,
    customerId: null,
    stripeMode: null,
    fingerprint: null,
    userId: null,
    guildId: null,
    activatedAt: null,
    isPinned: false,
    isMovedHere: false,
    hasReversals: false,
    tier,
    status: 'pending',
    overdueSince: null,
    renewsAt: null,
    endsAt: null,
    note: null,
    createdAt: now,
  };
}

function earliest(...instants: (Date | null | undefined)[]): Date | null {
  const known = instants.flatMap((instant) => instant?.getTime() ?? []);
  return known.length > 0 ? new Date(Math.min(...known)) : null;
}

/** The seat as its provider's terms leave it. The same terms always give the same seat. */
export function applyTerms(seat: Seat, terms: Terms, now: Date): Seat {
  const status = terms.status ?? seat.status;
  // A second failed invoice must not start the grace again, so only a payment clears this.
  const isOwing = status === 'past_due' || (status === 'suspended' && seat.overdueSince);
  const overdueSince = isOwing ? (terms.overdueSince ?? seat.overdueSince ?? now) : null;
  const graceEnd = overdueSince && new Date(overdueSince.getTime() + GRACE_MS);
  const endsAt = earliest(terms.endsAt, graceEnd);

  return lapseIfDue(
    {
      ...seat,
      tier: terms.tier ?? seat.tier,
      status,
      userId: terms.userId ?? seat.userId,
      guildId: seat.isMovedHere ? (seat.guildId ?? null) : terms.guildId,
      isMovedHere: seat.isMovedHere && seat.guildId !== terms.guildId,
      isPinned: terms.isPinned ?? false,
      hasReversals: seat.hasReversals || (terms.hasReversals ?? false),
      customerId: terms.customerId ?? null,
      stripeMode: terms.stripeMode ?? null,
      fingerprint: terms.fingerprint ?? null,
      overdueSince,
      endsAt,
      renewsAt: endsAt ? null : (terms.renewsAt ?? null),
    },
    now,
  );
}

/** A seat from Stripe's test mode, as live mode sees it. A test key brings it back. */
export function asTestOnly(seat: Seat, now: Date): Seat {
  const endsAt = earliest(seat.endsAt, now);
  return { ...seat, stripeMode: 'test', status: 'ended', endsAt, renewsAt: null };
}

export function lapseIfDue(seat: Seat, now: Date): Seat {
  if (!isLive(seat) || !seat.endsAt || seat.endsAt > now) return seat;
  return { ...seat, status: seat.status === 'past_due' ? 'suspended' : 'ended' };
}

export function isSameSeat(a: Seat, b: Seat): boolean {
  const flatten = (seat: Seat) => JSON.stringify(seat, Object.keys(b).sort());
  return flatten({ ...a }) === flatten({ ...b });
}
