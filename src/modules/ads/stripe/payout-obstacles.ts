import type { StripeMode } from '../../core/licensing/index.js';
import type { Publisher } from '../accounts/accounts.entities.js';

export const PAYOUT_OBSTACLES = [
  'publisher_suspended',
  'no_stripe_account',
  'other_mode',
  'account_not_ready',
  'below_minimum',
] as const;
export type PayoutObstacle = (typeof PAYOUT_OBSTACLES)[number];

export const OBSTACLE_TEXTS: Record<PayoutObstacle, string> = {
  publisher_suspended: 'The publisher is suspended.',
  no_stripe_account: 'The publisher has no Stripe account.',
  other_mode: "The publisher's Stripe account or earnings belong to Stripe's other mode.",
  account_not_ready: "The publisher's Stripe account cannot receive transfers yet.",
  below_minimum: 'What the publisher can be paid now is below the minimum.',
};

/** An account that the operator set is always tried: Stripe's answer to the transfer decides. */
export function obstacleToPaying(
  publisher: Publisher,
  mode: StripeMode,
): PayoutObstacle | undefined {
  if (publisher.isSuspended) return 'publisher_suspended';
  if (!publisher.stripeAccountId) return 'no_stripe_account';
  if ((publisher.stripeAccountMode ?? mode) !== mode) return 'other_mode';
  if (publisher.onboardedAt && publisher.stripeAccountReadiness !== 'ready') {
    return 'account_not_ready';
  }
  return undefined;
}
