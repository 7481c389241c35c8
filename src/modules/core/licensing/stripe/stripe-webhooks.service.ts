import { Injectable } from '@nestjs/common';
import Stripe from 'stripe';
import { z } from 'zod';
import {
  Clock,
  DAY,
  defineJob,
  HandlesForSystem,
  Hook,
  HooksService,
  Log,
  OutboxService,
  parseInput,
  type SystemContext,
} from '../../../../platform/index.js';
import {
  afterOutage,
  BILLING_QUEUE,
  WebhookInboxService,
  providerName,
} from '../inbox/webhook-inbox.service.js';
import { billingNotConfigured, invalidSignature } from '../licensing.errors.js';
import { MONEY_EVENTS } from './event-types.js';
import { isStripeOutage, StripeClient, stripeModeOf } from './stripe.client.js';

/**
 * A verified Stripe event. Each module hears it in a job of its own, outside any transaction, at
 * least once and in any order. A listener that throws is tried again, for about three days.
 */
export const stripeEventReceived = new Hook<[ctx: SystemContext, event: Stripe.Event]>();

const TOLERANCE_SECONDS = 300;

/** Shorter than the inbox keeps events, so that none is handled as new a second time. */
const LOOK_BACK_MS = 7 * DAY;

const envelope = z.object({
  object: z.literal('event'),
  id: providerName,
  type: providerName,
  livemode: z.boolean().optional(),
  data: z.object({ object: z.object({}) }),
});

const payload = z.object({ eventId: z.string(), module: z.string() });

const handleEvent = defineJob({
  name: 'licensing.stripe-event',
  title: 'Handling a Stripe event',
  payload,
  queue: BILLING_QUEUE,
  maxAttempts: 450,
});

@Injectable()
export class StripeWebhooksService {
  constructor(
    private readonly stripe: StripeClient,
    private readonly inbox: WebhookInboxService,
    private readonly outbox: OutboxService,
    private readonly hooks: HooksService,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  async receive(ctx: SystemContext, body: Buffer, signature: string | undefined): Promise<void> {
    const event = parseInput(envelope, this.verify(body, signature), 'body');
    if (this.isOfThisMode(event)) await this.store(ctx, event, body);
  }

  /** Fetches the events that moved money and never arrived. Those already stored are skipped. */
  async collectMissed(ctx: SystemContext): Promise<void> {
    const created = { gte: Math.floor((this.clock.millis() - LOOK_BACK_MS) / 1000) };
    const { events } = this.stripe.requireClient().v1;
    for await (const event of events.list({ types: MONEY_EVENTS, created, limit: 100 })) {
      await this.store(ctx, event, Buffer.from(JSON.stringify(event)));
    }
  }

  private async store(
    ctx: SystemContext,
    { id, type }: { id: string; type: string },
    body: Buffer,
  ): Promise<void> {
    const modules = new Set(this.hooks.listeners(stripeEventReceived).map((to) => to.feature.id));
    const jobs = [...modules].map((module) => ({
      payload: { eventId: id, module },
      lane: `stripe:${module}`,
    }));
    await this.inbox.store(ctx, { provider: 'stripe', id, type, body }, (tx) =>
      this.outbox.addMany(tx, handleEvent, jobs),
    );
  }

  @HandlesForSystem(handleEvent)
  async handle(ctx: SystemContext, { eventId, module }: z.infer<typeof payload>): Promise<void> {
    const stored = await this.inbox.read(ctx, 'stripe', eventId);
    if (!stored) return;
    const event = Stripe.webhooks.constructEventWithoutVerification(stored.body);
    // The key changed while it waited. It is collected again if that key comes back.
    if (!this.isOfThisMode(event)) return this.inbox.forget(ctx, 'stripe', eventId);
    try {
      for (const { feature, call } of this.hooks.listeners(stripeEventReceived)) {
        if (feature.id === module) await call(ctx, event);
      }
    } catch (error) {
      if (!isStripeOutage(error)) throw error;
      this.log.warn({ eventId }, 'Stripe is not answering; the event waits');
      throw afterOutage(this.clock.millis() - stored.receivedAt.getTime());
    }
  }

  private isOfThisMode({ id, livemode }: { id: string; livemode?: boolean }): boolean {
    const { mode, client } = this.stripe;
    if (!client || livemode === undefined || stripeModeOf({ livemode }) === mode) return true;
    this.log.warn(
      { eventId: id, mode },
      "An event is not of STRIPE_SECRET_KEY's mode; it is left out",
    );
    return false;
  }

  private verify(body: Buffer, signature: string | undefined): unknown {
    const secret = this.stripe.webhookSecret;
    if (!secret) throw billingNotConfigured('STRIPE_WEBHOOK_SECRET is not set.');
    if (!signature) throw invalidSignature('The Stripe-Signature header is missing.');
    try {
      const now = this.clock.millis();
      return Stripe.webhooks.constructEvent(
        body,
        signature,
        secret,
        TOLERANCE_SECONDS,
        undefined,
        now,
      );
    } catch {
      throw invalidSignature(
        'This is no snapshot event signed with STRIPE_WEBHOOK_SECRET in the last five minutes.',
      );
    }
  }
}
