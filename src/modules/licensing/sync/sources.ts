import { Injectable } from '@nestjs/common';
import { Entitlements } from '../discord/entitlements.js';
import type { Store } from '../offers.js';
import { StripeAccount } from '../stripe/stripe-account.js';
import { Subscriptions } from '../stripe/subscriptions.js';
import { Memberships } from '../whop/memberships.js';
import { WhopApi } from '../whop/whop-api.js';
import type { SeatSource } from './seat-source.js';

/** The stores that can be asked. One whose key has been taken away is missing. */
@Injectable()
export class Sources {
  readonly byStore: Readonly<Record<Store, SeatSource | undefined>>;

  constructor(
    stripe: StripeAccount,
    subscriptions: Subscriptions,
    entitlements: Entitlements,
    whop: WhopApi,
    memberships: Memberships,
  ) {
    this.byStore = {
      stripe: stripe.client && subscriptions,
      discord: entitlements,
      whop: whop.isConfigured ? memberships : undefined,
    };
  }
}
