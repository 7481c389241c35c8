import { Injectable } from '@nestjs/common';
import { EntitlementsService } from '../discord/entitlements.service.js';
import type { Store } from '../offers.service.js';
import { StripeClient } from '../stripe/stripe.client.js';
import { StripeSubscriptionsService } from '../stripe/stripe-subscriptions.service.js';
import { WhopMembershipsService } from '../whop/whop-memberships.service.js';
import { WhopClient } from '../whop/whop.client.js';
import type { SeatSource } from './seat-source.js';

/** The stores that can be asked. One whose key has been taken away is missing. */
@Injectable()
export class SeatSourcesService {
  readonly byStore: Readonly<Record<Store, SeatSource | undefined>>;

  constructor(
    stripe: StripeClient,
    subscriptions: StripeSubscriptionsService,
    entitlements: EntitlementsService,
    whop: WhopClient,
    memberships: WhopMembershipsService,
  ) {
    this.byStore = {
      stripe: stripe.client && subscriptions,
      discord: entitlements,
      whop: whop.isConfigured ? memberships : undefined,
    };
  }
}
