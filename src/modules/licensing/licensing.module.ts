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
import { OpenCheckout } from './checkout/open-checkout.entity.js';
import { PagesController } from './checkout/pages.controller.js';
import { PlanChangesService } from './checkout/plan-changes.service.js';
import { ReturnPagesService } from './checkout/return-pages.service.js';
import { SeatCheckoutsService } from './checkout/seat-checkouts.service.js';
import { ShopService } from './checkout/shop.service.js';
import { StoreFailuresService } from './checkout/store-failures.service.js';
import { Storefront } from './checkout/storefront.js';
import { Entitlements } from './discord/entitlements.js';
import { PremiumCommands } from './discord/premium.commands.js';
import { LicenseController } from './http/license.controller.js';
import { OwnSeatsController } from './http/own-seats.controller.js';
import { SeatsController } from './http/seats.controller.js';
import { TiersController } from './http/tiers.controller.js';
import { WebhooksController } from './http/webhooks.controller.js';
import { BillingEvent } from './inbox/billing-event.entity.js';
import { Inbox } from './inbox/inbox.js';
import { licenseChangedEvent, Licenses } from './licenses.js';
import { licensingFeature } from './licensing.feature.js';
import { NoticeDeliveryService } from './notices/notice-delivery.service.js';
import { SeatNotice } from './notices/notice.entities.js';
import { OwnSeatNoticesController } from './notices/own-seat-notices.controller.js';
import { SeatNoticesController } from './notices/seat-notices.controller.js';
import { SeatNoticesService } from './notices/seat-notices.service.js';
import { Offers } from './offers.js';
import { PricesService } from './prices/prices.service.js';
import { Grants } from './seats/grants.js';
import { SeatStore } from './seats/seat-store.js';
import { License, Seat } from './seats/seat.entities.js';
import { Seats } from './seats/seats.js';
import { StripeAccount } from './stripe/stripe-account.js';
import { StripeModeService } from './stripe/stripe-mode.service.js';
import { StripeWebhooks } from './stripe/stripe-webhooks.js';
import { Subscriptions } from './stripe/subscriptions.js';
import { Reconciliation } from './sync/reconciliation.js';
import { SeatSync } from './sync/seat-sync.js';
import { Sources } from './sync/sources.js';
import { SecondSeatsService } from './notices/second-seats.service.js';
import { TrialsService } from './trials/trials.service.js';
import { UsedTrial } from './trials/used-trial.entity.js';
import { LicenseKeysService } from './whop/license-keys.service.js';
import { Memberships } from './whop/memberships.js';
import { WhopApi } from './whop/whop-api.js';
import { WhopVerdict } from './whop/whop-verdict.entity.js';
import { WhopWebhooks } from './whop/whop-webhooks.js';
import { RevenueController } from './revenue/revenue.controller.js';
import { SeatPayment, StageChange } from './revenue/revenue.entities.js';
import { RevenueService } from './revenue/revenue.service.js';

@FeatureModule(licensingFeature, {
  entities: [
    BillingEvent,
    License,
    OpenCheckout,
    Seat,
    SeatPayment,
    StageChange,
    SeatNotice,
    UsedTrial,
    WhopVerdict,
  ],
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
      OpenCheckout,
      "Each buyer's latest checkout for a server, with their Discord id, for a day.",
      deletedAfter(DAY, { what: 'Open checkouts', from: 'created_at' }),
    ),
    platformData(
      UsedTrial,
      'The Discord id of each buyer and server that has had a trial.',
      stays('A buyer and a server get one trial each, which an erasure must not reset.'),
    ),
    platformData(
      SeatNotice,
      "What a seat's holder and server were told of its end or its payment. It names no person.",
      deletedAfter(90 * DAY, { what: 'Notices about seats', from: 'created_at', foundBy: 'index' }),
    ),
    platformData(
      SeatPayment,
      'What each invoice for a seat paid. It names nobody.',
      stays('Payments are tax records.'),
    ),
    platformData(
      StageChange,
      'When each seat began and stopped a trial or paying.',
      stays('A few rows for each subscription, from which past totals are counted.'),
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
    OwnSeatNoticesController,
    OwnSeatsController,
    SeatNoticesController,
    RevenueController,
    SeatsController,
    TiersController,
    WebhooksController,
    PagesController,
  ],
  providers: [
    BillingLinks,
    CheckoutClient,
    Entitlements,
    Grants,
    Inbox,
    LicenseKeysService,
    Licenses,
    Memberships,
    NoticeDeliveryService,
    Offers,
    PlanChangesService,
    PremiumCommands,
    PricesService,
    Reconciliation,
    RevenueService,
    ReturnPagesService,
    SeatCheckoutsService,
    SeatNoticesService,
    SecondSeatsService,
    Seats,
    SeatStore,
    SeatSync,
    ShopService,
    Sources,
    StoreFailuresService,
    Storefront,
    StripeAccount,
    StripeModeService,
    StripeWebhooks,
    Subscriptions,
    TrialsService,
    WhopApi,
    WhopWebhooks,
  ],
  exports: [CheckoutClient, StoreFailuresService, StripeAccount],
})
export class LicensingModule {}
