import {
  dayAround,
  type Hundredths,
  MINUTE,
  type Standing,
  toHundredths,
  weekAround,
  zoneOf,
} from '../../../platform/index.js';
import type { ClaimKind, ClaimRule } from './claims.entities.js';
import { claimsFeature } from './claims.feature.js';

export interface Claim {
  readonly postingId: string;
  readonly userId: string;
  readonly kind: ClaimKind;
  readonly amount: Hundredths;
  readonly roleIds: readonly string[];
  readonly nextAt: Date;
}

/** One thing that a member could collect now, unless they have already. */
export interface Share {
  readonly roleId?: string;
  readonly amount: Hundredths;
  readonly nextAt: Date;
}

/** `rules` are those of this kind that apply to the member, the most valuable first. */
export function sharesOf(
  kind: ClaimKind,
  rules: readonly ClaimRule[],
  standing: Standing,
  now: Date,
): Share[] {
  const zone = zoneOf(standing);
  if (kind === 'daily') {
    const amount = toHundredths(standing.settings(claimsFeature).daily_amount);
    return amount > 0n ? [{ amount, nextAt: dayAround(now, zone).until }] : [];
  }
  return (kind === 'weekly' ? rules.slice(0, 1) : rules).map(
    ({ roleId, amount, intervalMinutes }) => ({
      roleId,
      amount,
      nextAt: intervalMinutes
        ? new Date(now.getTime() + intervalMinutes * MINUTE)
        : weekAround(now, zone).until,
    }),
  );
}
