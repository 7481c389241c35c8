import {
  DAY,
  deletedAfter,
  FeatureModule,
  guildData,
  ONE_PER_GUILD,
  platformData,
  stays,
} from '../../platform/index.js';
import { BillingLinks } from './checkout/billing-links.js';
import { CheckoutClient } from './checkout/checkout.client.js';
import { PagesController } from './checkout/pages.controller.js';
import { StoreFailuresService } from './checkout/store-failures.service.js';
import { Storefront } from './checkout/storefront.js';
import { Entitlements } from './discord/entitlements.js';
import { PremiumCommands } from './discord/premium.commands.js';
import { LicenseController } from './http/license.controller.js';
import { OwnSeatsController } from './http/own-seats.controller.js';
import { SeatsController } from './http/seats.controller.js';
import { WebhooksController } from './http/webhooks.controller.js';
import { BillingEvent } from './inbox/billing-event.entity.js';
import { Inbox } from './inbox/inbox.js';
import { licenseChangedEvent, Licenses } from './licenses.js';
import { licensingFeature } from './licensing.feature.js';
import { Offers } from './offers.js';
import { Grants } from './seats/grants.js';
import { SeatStore } from './seats/seat-store.js';
import { License, Seat } from './seats/seat.entities.js';
import { Seats } from './seats/seats.js';
import { StripeAccount } from './stripe/stripe-account.js';
import { StripeWebhooks } from './stripe/stripe-webhooks.js';
import { Subscriptions } from './stripe/subscriptions.js';
import { Reconciliation } from './sync/reconciliation.js';
import { SeatSync } from './sync/seat-sync.js';
import { Sources } from './sync/sources.js';
import { Memberships } from './whop/memberships.js';
import { WhopApi } from './whop/whop-api.js';
import { WhopVerdict } from './whop/whop-verdict.entity.js';
import { WhopWebhooks } from './whop/whop-webhooks.js';

@FeatureModule(licensingFeature, {
  entities: [BillingEvent, License, Seat, WhopVerdict],
  data: [
    platformData(
      BillingEvent,
      "Payment providers' events, encrypted and deleted after 30 days.",
      deletedAfter(30 * DAY, {
        what: "Payment providers' events",
        from: 'received_at',
        foundBy: 'index',
      }),
    ),
    platformData(
      Seat,
      "Each subscription, with its holder's Discord id, as a record of the sale.",
      stays(
        'One row for each subscription: the record of a sale, which a late renewal or refund must find.',
      ),
    ),
    platformData(
      WhopVerdict,
      'Whether each Whop membership is valid. It names nobody.',
      stays('One row for each Whop membership.'),
    ),
    guildData(License, {
      outlivesGuild: 'The tier follows seats that are still paid for.',
      retention: ONE_PER_GUILD,
    }),
  ],
  events: [licenseChangedEvent],
  controllers: [
    LicenseController,
    OwnSeatsController,
    SeatsController,
    WebhooksController,
    PagesController,
  ],
  providers: [
    BillingLinks,
    CheckoutClient,
    Entitlements,
    Grants,
    Inbox,
    Licenses,
    Memberships,
    Offers,
    PremiumCommands,
    Reconciliation,
    Seats,
    SeatStore,
    SeatSync,
    Sources,
    StoreFailuresService,
    Storefront,
    StripeAccount,
    StripeWebhooks,
    Subscriptions,
    WhopApi,
    WhopWebhooks,
  ],
  exports: [CheckoutClient, StoreFailuresService, StripeAccount],
})
export class LicensingModule {}
