import {
  DAY,
  deletedAfter,
  FeatureModule,
  guildData,
  ONE_PER_GUILD,
  platformData,
  stays,
} from '../../../platform/index.js';
import { BillingLinksService } from './checkout/billing-links.service.js';
import { CheckoutClient } from './checkout/checkout.client.js';
import { OpenCheckout } from './checkout/open-checkout.entities.js';
import { CheckoutPagesController } from './checkout/checkout-pages.controller.js';
import { PlanChangesService } from './checkout/plan-changes.service.js';
import { ReturnPagesService } from './checkout/return-pages.service.js';
import { SeatCheckoutsService } from './checkout/seat-checkouts.service.js';
import { PlanChoicesService } from './checkout/plan-choices.service.js';
import { StoreFailuresService } from './checkout/store-failures.service.js';
import { StorePagesService } from './checkout/store-pages.service.js';
import { EntitlementsService } from './discord/entitlements.service.js';
import { PremiumCommands } from './discord/premium.commands.js';
import { LicenseController } from './http/license.controller.js';
import { OwnSeatsController } from './http/own-seats.controller.js';
import { SeatsController } from './http/seats.controller.js';
import { TiersController } from './http/tiers.controller.js';
import { StoreWebhooksController } from './http/store-webhooks.controller.js';
import { BillingEvent } from './inbox/billing-event.entities.js';
import { WebhookInboxService } from './inbox/webhook-inbox.service.js';
import { licenseChangedEvent, LicensesService } from './licenses.service.js';
import { licensingFeature } from './licensing.feature.js';
import { NoticeDeliveryService } from './notices/notice-delivery.service.js';
import { SeatNotice } from './notices/notice.entities.js';
import { OwnSeatNoticesController } from './notices/own-seat-notices.controller.js';
import { SeatNoticesController } from './notices/seat-notices.controller.js';
import { SeatNoticesService } from './notices/seat-notices.service.js';
import { OffersService } from './offers.service.js';
import { PricesService } from './prices/prices.service.js';
import { SeatGrantsService } from './seats/seat-grants.service.js';
import { SeatWriterService } from './seats/seat-writer.service.js';
import { License, Seat } from './seats/seat.entities.js';
import { SeatsService } from './seats/seats.service.js';
import { StripeClient } from './stripe/stripe.client.js';
import { StripeModeService } from './stripe/stripe-mode.service.js';
import { StripeWebhooksService } from './stripe/stripe-webhooks.service.js';
import { StripeSubscriptionsService } from './stripe/stripe-subscriptions.service.js';
import { ReconciliationService } from './sync/reconciliation.service.js';
import { SeatSyncService } from './sync/seat-sync.service.js';
import { SeatSourcesService } from './sync/seat-sources.service.js';
import { SecondSeatsService } from './notices/second-seats.service.js';
import { TrialsService } from './trials/trials.service.js';
import { UsedTrial } from './trials/used-trial.entities.js';
import { LicenseKeysService } from './whop/license-keys.service.js';
import { WhopMembershipsService } from './whop/whop-memberships.service.js';
import { WhopClient } from './whop/whop.client.js';
import { WhopVerdict } from './whop/whop-verdict.entities.js';
import { WhopWebhooksService } from './whop/whop-webhooks.service.js';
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
    StoreWebhooksController,
    CheckoutPagesController,
  ],
  providers: [
    BillingLinksService,
    CheckoutClient,
    EntitlementsService,
    SeatGrantsService,
    WebhookInboxService,
    LicenseKeysService,
    LicensesService,
    WhopMembershipsService,
    NoticeDeliveryService,
    OffersService,
    PlanChangesService,
    PremiumCommands,
    PricesService,
    ReconciliationService,
    RevenueService,
    ReturnPagesService,
    SeatCheckoutsService,
    SeatNoticesService,
    SecondSeatsService,
    SeatsService,
    SeatWriterService,
    SeatSyncService,
    PlanChoicesService,
    SeatSourcesService,
    StoreFailuresService,
    StorePagesService,
    StripeClient,
    StripeModeService,
    StripeWebhooksService,
    StripeSubscriptionsService,
    TrialsService,
    WhopClient,
    WhopWebhooksService,
  ],
  exports: [CheckoutClient, StoreFailuresService, StripeClient],
})
export class LicensingModule {}
