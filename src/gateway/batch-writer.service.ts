import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import type { Counter } from 'prom-client';
import {
  attempt,
  type DiscordEvent,
  dispatched,
  eventBatch,
  FaultsService,
  HooksService,
  inTransaction,
  isTransient,
  MetricsService,
  rowsOf,
  ScopesService,
  type SystemContext,
} from '../platform/index.js';
import type { Batch } from './batch.js';
import { LeasesService } from './leases.service.js';

/** Commits a batch's effects and its shards' places in one transaction: both, or neither. */
@Injectable()
export class BatchWriterService {
  private readonly dropped: Counter;

  constructor(
    private readonly scopes: ScopesService,
    private readonly leases: LeasesService,
    private readonly hooks: HooksService,
    private readonly faults: FaultsService,
    metrics: MetricsService,
  ) {
    this.dropped = metrics.counter(
      'gateway_events_dropped_total',
      'Events left out because they failed.',
    );
  }

  /** Throws only when the same batch should be tried again later, or a lease is lost. */
  write(batch: Batch): Promise<void> {
    return inTransaction(this.scopes.system(undefined, `batch:${batch.id}`), async (tx) => {
      await this.leases.hold(tx.db, [...batch.places.keys()]);
      if (!(await this.checkpoint(tx, batch))) return;
      await this.apply(tx, batch.events);
      for (const payload of batch.dispatches) {
        await attempt(tx, (inner) => this.hooks.run(dispatched(payload.t), inner, payload)).catch(
          (error: unknown) => this.drop(error, payload.t),
        );
      }
    });
  }

  /** False if this batch is already in. */
  private async checkpoint(tx: SystemContext, batch: Batch): Promise<boolean> {
    const places = rowsOf('place', [...batch.places.values()], {
      shard_id: ['integer', ({ session }) => session.shardId],
      shard_count: ['integer', ({ session }) => session.shardCount],
      intents: ['integer', ({ session }) => session.intents],
      session_id: ['text', ({ session }) => session.sessionId],
      resume_url: ['text', ({ session }) => session.resumeUrl],
      sequence: ['bigint', ({ sequence }) => sequence],
    });
    const written = await tx.db.run(sql`
      insert into shard_checkpoints (shard_id, shard_count, intents, session_id, resume_url, sequence, batch_id)
      select place.*, ${batch.id} from ${places}
      on conflict (shard_id) do update
      set shard_count = excluded.shard_count, intents = excluded.intents,
        session_id = excluded.session_id, resume_url = excluded.resume_url,
        sequence = excluded.sequence, batch_id = excluded.batch_id
      where shard_checkpoints.batch_id <> excluded.batch_id`);
    return written > 0;
  }

  /** On a failure, halves the events until the one at fault stands alone, and leaves it out. */
  private async apply(tx: SystemContext, events: readonly DiscordEvent[]): Promise<void> {
    const [first] = events;
    if (!first) return;
    try {
      await attempt(tx, (inner) => this.hooks.run(eventBatch, inner, events));
    } catch (error) {
      if (isTransient(error)) throw error;
      if (events.length === 1)
        return this.drop(error, first.kind, 'guildId' in first ? first.guildId : undefined);
      const half = Math.ceil(events.length / 2);
      await this.apply(tx, events.slice(0, half));
      await this.apply(tx, events.slice(half));
    }
  }

  private drop(error: unknown, kind: string, guildId?: string): void {
    if (isTransient(error)) throw error;
    this.dropped.inc();
    this.faults.report(error, `event ${kind}`, { guildId });
  }
}
