import type { IncomingHttpHeaders } from 'node:http';
import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { Webhook } from 'standardwebhooks';
import { z } from 'zod';
import {
  Clock,
  OutboxService,
  parseInput,
  type SystemContext,
  timestamp,
} from '../../../../platform/index.js';
import { WebhookInboxService, providerName } from '../inbox/webhook-inbox.service.js';
import { billingNotConfigured, invalidSignature } from '../licensing.errors.js';
import { syncOf, syncSeat } from '../sync/sync-job.js';
import { WhopClient } from './whop.client.js';

const reference = z.object({ id: providerName }).nullish().catch(undefined);

const envelope = z.object({
  type: providerName,
  timestamp,
  data: z.object({
    id: providerName.optional().catch(undefined),
    status: providerName.optional().catch(undefined),
    membership: reference,
    payment: z.object({ membership: reference }).nullish().catch(undefined),
  }),
});

const VERDICTS = new Map([
  ['membership.activated', true],
  ['membership.deactivated', false],
]);

@Injectable()
export class WhopWebhooksService {
  constructor(
    private readonly whop: WhopClient,
    private readonly inbox: WebhookInboxService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  async receive(ctx: SystemContext, body: Buffer, headers: IncomingHttpHeaders): Promise<void> {
    const { type, timestamp: at, data } = parseInput(envelope, this.verify(body, headers), 'body');
    const id = parseInput(providerName, headers['webhook-id'], 'webhook-id');
    const externalId = type.startsWith('membership.')
      ? data.id
      : (data.membership ?? data.payment?.membership)?.id;

    await this.inbox.store(ctx, { provider: 'whop', id, type, body }, async (tx) => {
      if (!externalId) return;
      if (VERDICTS.has(type)) {
        await tx.db.run(sql`
          insert into whop_verdicts (membership_id, is_valid, status, decided_at)
          values (${externalId}, ${VERDICTS.get(type)}, ${data.status ?? null}, ${new Date(at)})
          on conflict (membership_id) do update
          set is_valid = excluded.is_valid, status = excluded.status, decided_at = excluded.decided_at
          where (whop_verdicts.decided_at, excluded.is_valid) < (excluded.decided_at, whop_verdicts.is_valid)`);
      }
      const look = syncOf({ provider: 'whop', externalId }, 'news', this.clock.now());
      await this.outbox.addMany(tx, syncSeat, [look]);
    });
  }

  private verify(body: Buffer, headers: IncomingHttpHeaders): unknown {
    const secret = this.whop.webhookSecret;
    if (!secret) throw billingNotConfigured('WHOP_WEBHOOK_SECRET is not set.');
    const names = ['webhook-id', 'webhook-timestamp', 'webhook-signature'];
    const signed = Object.fromEntries(names.map((name) => [name, headers[name]?.toString() ?? '']));
    try {
      // Unlike other senders of Standard Webhooks, Whop signs with the secret's literal bytes.
      return new Webhook(Buffer.from(secret), { format: 'raw' }).verify(body, signed);
    } catch {
      throw invalidSignature(
        'This is no v1 event signed with WHOP_WEBHOOK_SECRET in the last five minutes.',
      );
    }
  }
}
