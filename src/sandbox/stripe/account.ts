import Stripe from 'stripe';
import type { Clock } from '../../platform/index.js';
import { WebhookSender } from '../stand-in/webhook-sender.js';
import { randomId, StandInServer } from '../stand-in/server.js';
import { StripeApi } from './api.js';

type Event = Omit<Stripe.EventBase, 'data'> & {
  data: { object: object; previous_attributes?: object };
};

export type Mode = 'test' | 'live';

/** What every part of the stand-in shares: the server, the time and the webhooks. */
export class Account {
  readonly secretKey: string;
  readonly webhookSecret = randomId('whsec');
  readonly server = new StandInServer();
  readonly api: StripeApi;
  readonly webhooks = new WebhookSender<Event>((payload) => ({
    'stripe-signature': Stripe.webhooks.generateTestHeaderString({
      payload,
      secret: this.webhookSecret,
      timestamp: this.now(),
    }),
  }));

  /** One stand-in is one mode of an account. The two modes share no object. */
  constructor(
    private readonly clock: Clock,
    mode: Mode = 'test',
  ) {
    this.secretKey = randomId(`sk_${mode}`);
    this.api = new StripeApi(this.server, this.secretKey);
  }

  get mode(): Mode {
    return this.api.livemode ? 'live' : 'test';
  }

  /** In seconds, as Stripe writes time. */
  now(): number {
    return Math.floor(this.clock.millis() / 1000);
  }

  emit(type: Stripe.Event.Type, object: object, previous?: object): void {
    this.webhooks.emit({
      id: randomId('evt'),
      object: 'event',
      type,
      api_version: Stripe.API_VERSION,
      created: this.now(),
      livemode: this.api.livemode,
      pending_webhooks: 1,
      request: { id: null, idempotency_key: null },
      data: {
        object: this.api.stamped(object),
        ...(previous && { previous_attributes: previous }),
      },
    });
  }
}
