import { FeatureModule } from '../../platform/index.js';
import { WebhooksController } from './http/webhooks.controller.js';
import { BillingEvent } from './inbox/billing-event.entity.js';
import { Inbox } from './inbox/inbox.js';
import { licensingFeature } from './licensing.feature.js';
import { StripeAccount } from './stripe/stripe-account.js';
import { StripeWebhooks } from './stripe/stripe-webhooks.js';

@FeatureModule(licensingFeature, {
  entities: [BillingEvent],
  controllers: [WebhooksController],
  providers: [Inbox, StripeAccount, StripeWebhooks],
  exports: [StripeAccount],
})
export class LicensingModule {}
