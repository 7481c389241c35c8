import { Injectable } from '@nestjs/common';
import { Webhook } from 'standardwebhooks';
import {
  addressForbidden,
  Clock,
  type GuildContext,
  Handles,
  HooksService,
  inTransaction,
  isRefusal,
  makerLookup,
  OutboundClient,
  presentEvent,
  SECOND,
  SecretBoxService,
  storable,
  StoredEvent,
  truncate,
  Unreachable,
} from '../../../platform/index.js';
import { deliver, WebhookDeliveriesService } from './webhook-deliveries.service.js';
import { WebhookEndpointsService } from './webhook-endpoints.service.js';
import { retryDelay } from './retry-schedule.js';
import { type Attempt, Delivery, Endpoint } from './webhooks.entities.js';

const TIMEOUT_MS = 15 * SECOND;
const GONE = 410;

type Answer = Pick<Attempt, 'status' | 'error'> & { readonly retryAfter?: string | undefined };

/** Makes one attempt at a delivery, and decides what follows from it. */
@Injectable()
export class DeliveryAttemptsService {
  constructor(
    private readonly deliveries: WebhookDeliveriesService,
    private readonly endpoints: WebhookEndpointsService,
    private readonly outbound: OutboundClient,
    private readonly hooks: HooksService,
    private readonly box: SecretBoxService,
    private readonly clock: Clock,
  ) {}

  @Handles(deliver)
  async attempt(
    ctx: GuildContext,
    { deliveryId, failures }: { deliveryId: string; failures: number },
  ): Promise<void> {
    const { db, guildId } = ctx;
    const where = { guildId, id: deliveryId };
    const delivery = await db.em.findOne(Delivery, { ...where, state: 'pending' });
    // A job that runs again after its attempt was recorded finds one attempt more.
    if (delivery?.attempts.length !== failures) return;

    const endpoint = await db.em.findOne(Endpoint, { guildId, id: delivery.endpointId });
    const event = await db.em.findOne(StoredEvent, { guildId, id: delivery.eventId });
    if (!endpoint || !event) {
      await db.em.nativeDelete(Delivery, where);
    } else if (endpoint.disabledReason || (await this.suspendIfMakerIsGone(ctx, endpoint))) {
      await db.em.nativeUpdate(Delivery, where, { state: 'failed', nextAttemptAt: null });
    } else {
      const start = this.clock.now();
      const { retryAfter, ...answer } = await this.post(endpoint, event);
      const duration = this.clock.millis() - start.getTime();
      const attempt = { at: start.toISOString(), ...answer, duration_ms: duration };
      await inTransaction(ctx, (tx) => this.settle(tx, endpoint, delivery, attempt, retryAfter));
    }
  }

  /** Like a key, an endpoint works only while its maker is an administrator. */
  private async suspendIfMakerIsGone(ctx: GuildContext, endpoint: Endpoint): Promise<boolean> {
    if (!endpoint.makerId) return false;
    const isGone = (await this.hooks.run(makerLookup, ctx, endpoint.makerId)).includes(false);
    if (isGone) await inTransaction(ctx, (tx) => this.endpoints.disable(tx, endpoint, 'suspended'));
    return isGone;
  }

  private async settle(
    tx: GuildContext,
    endpoint: Endpoint,
    delivery: Delivery,
    attempt: Attempt,
    retryAfter: string | undefined,
  ): Promise<void> {
    const { db, guildId } = tx;
    const attempts = [...delivery.attempts, attempt];
    const save = (state: Delivery['state'], nextAttemptAt: Date | null = null) =>
      db.em.nativeUpdate(
        Delivery,
        { guildId, id: delivery.id },
        { state, attempts, nextAttemptAt },
      );
    const delay = retryDelay(attempts.length, retryAfter, this.clock.millis());

    if (!attempt.error) {
      const lastSuccessAt = this.clock.now();
      await db.em.nativeUpdate(Endpoint, { guildId, id: endpoint.id }, { lastSuccessAt });
      await save('succeeded');
    } else if (attempt.status === GONE) {
      await this.endpoints.disable(tx, endpoint, 'gone');
      await save('failed');
    } else if (delay === undefined) {
      // One event that a working receiver cannot digest is no reason to stop the rest.
      const hasWorkedSince = endpoint.lastSuccessAt && endpoint.lastSuccessAt > delivery.createdAt;
      if (!hasWorkedSince) await this.endpoints.disable(tx, endpoint, 'failing');
      await save('failed');
    } else {
      const nextAttemptAt = this.clock.after(delay);
      await save('pending', nextAttemptAt);
      await this.deliveries.schedule(tx, [{ ...delivery, attempts, nextAttemptAt }]);
    }
  }

  private async post(endpoint: Endpoint, event: StoredEvent): Promise<Answer> {
    const body = JSON.stringify(presentEvent(event));
    try {
      const { status, headers } = await this.outbound.send(new URL(endpoint.url), {
        method: 'POST',
        headers: this.headers(endpoint, event.id, body),
        body,
        timeoutMs: TIMEOUT_MS,
      });
      const error = status >= 200 && status < 300 ? null : `The endpoint answered ${status}.`;
      return { status, error, retryAfter: headers['retry-after'] };
    } catch (error) {
      if (!(error instanceof Unreachable) && !isRefusal(error, addressForbidden)) throw error;
      return { status: null, error: truncate(storable(error.message), 300) || 'No answer came.' };
    }
  }

  private headers(endpoint: Endpoint, id: string, body: string): Record<string, string> {
    const { secret, previousSecret, previousSecretExpiresAt: graceEnd } = endpoint;
    const isInGrace = previousSecret && graceEnd && graceEnd > this.clock.now();
    // The receiver compares this with its own clock, so it is the real time even in the sandbox.
    const sentAt = new Date();
    const signatures = (isInGrace ? [secret, previousSecret] : [secret]).map((sealed) =>
      new Webhook(this.box.open(sealed)).sign(id, sentAt, body),
    );
    return {
      'content-type': 'application/json',
      'webhook-id': id,
      'webhook-timestamp': String(Math.floor(sentAt.getTime() / SECOND)),
      'webhook-signature': signatures.join(' '),
    };
  }
}
