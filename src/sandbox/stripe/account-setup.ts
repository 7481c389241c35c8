import Stripe from 'stripe';
import { randomId } from '../stand-in/server.js';
import type { Account } from './account.js';
import { pageOf } from './api.js';

type Endpoint = Pick<
  Stripe.WebhookEndpoint,
  'id' | 'object' | 'api_version' | 'enabled_events' | 'status' | 'url'
>;

type Features = Stripe.BillingPortal.Configuration.Features;

type Portal = Pick<
  Stripe.BillingPortal.Configuration,
  'id' | 'object' | 'active' | 'is_default'
> & {
  features: {
    payment_method_update: Pick<Features['payment_method_update'], 'enabled'>;
    subscription_cancel: Pick<Features['subscription_cancel'], 'enabled'>;
    subscription_update: Pick<
      Features['subscription_update'],
      'enabled' | 'default_allowed_updates' | 'proration_behavior'
    >;
  };
};

/** What the operator sets up in Stripe's dashboard. A new account has none of it. */
export class AccountSetup {
  readonly endpoints: Endpoint[] = [];
  readonly portals: Portal[] = [];

  constructor({ api }: Account) {
    api.on('GET /v1/webhook_endpoints', (call) => pageOf(this.endpoints, call));
    api.on('GET /v1/billing_portal/configurations', (call) => pageOf(this.portals, call));
  }

  addEndpoint(url: string, events: string[]): Endpoint {
    const endpoint: Endpoint = {
      id: randomId('we'),
      object: 'webhook_endpoint',
      api_version: Stripe.API_VERSION,
      enabled_events: events,
      status: 'enabled',
      url,
    };
    this.endpoints.push(endpoint);
    return endpoint;
  }

  savePortal(): Portal {
    const portal: Portal = {
      id: randomId('bpc'),
      object: 'billing_portal.configuration',
      active: true,
      is_default: true,
      features: {
        payment_method_update: { enabled: true },
        subscription_cancel: { enabled: true },
        subscription_update: {
          enabled: true,
          default_allowed_updates: ['price'],
          proration_behavior: 'always_invoice',
        },
      },
    };
    this.portals.push(portal);
    return portal;
  }
}
