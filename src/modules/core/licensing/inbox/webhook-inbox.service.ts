import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  Clock,
  inTransaction,
  type JobQueue,
  MINUTE,
  RetryLater,
  SECOND,
  SecretBoxService,
  type SystemContext,
} from '../../../../platform/index.js';
import { BillingEvent } from './billing-event.entities.js';

export const BILLING_QUEUE: JobQueue = { name: 'billing', concurrency: 4 };

/** An id or an event's type, as a provider writes it. */
export const providerName = z.string().regex(/^[\w.-]{1,255}$/, 'must be a plain name');

interface Delivery {
  readonly provider: 'stripe' | 'whop';
  readonly id: string;
  readonly type: string;
  readonly body: Buffer;
}

/** Verified webhooks. Each is stored with its jobs before it is acknowledged. */
@Injectable()
export class WebhookInboxService {
  constructor(
    private readonly box: SecretBoxService,
    private readonly clock: Clock,
  ) {}

  /** `onNew` runs in the same transaction, and not for a duplicate. */
  store(
    ctx: SystemContext,
    { provider, id, type, body }: Delivery,
    onNew: (tx: SystemContext) => Promise<void>,
  ): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      const added = await tx.db.run(sql`
        insert into billing_events (provider, id, type, body, received_at)
        values (${provider}, ${id}, ${type}, ${this.box.seal(body.toString())}, ${this.clock.now()})
        on conflict do nothing`);
      if (added > 0) await onNew(tx);
    });
  }

  /** The event counts as new if it comes again. */
  async forget({ db }: SystemContext, provider: Delivery['provider'], id: string): Promise<void> {
    await db.em.nativeDelete(BillingEvent, { provider, id });
  }

  async read(
    { db }: SystemContext,
    provider: Delivery['provider'],
    id: string,
  ): Promise<{ body: string; receivedAt: Date } | undefined> {
    const event = await db.em.findOne(BillingEvent, { provider, id });
    return event ? { body: this.box.open(event.body), receivedAt: event.receivedAt } : undefined;
  }
}

/** Waits out a provider's outage, with gaps that grow as it lasts. */
export function afterOutage(waitedMs: number): RetryLater {
  return new RetryLater(Math.min(Math.max(waitedMs / 2, 2 * SECOND), 10 * MINUTE));
}
