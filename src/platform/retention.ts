import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { Clock, DAY, HOUR } from './clock.js';
import { Hook, Hooks } from './features/hooks.js';
import { Every } from './outbox/job.js';
import type { SystemContext } from './tenancy/context.js';

export interface RetentionRule {
  readonly table: string;
  /** The instant from which a row's age is counted. */
  readonly column: string;
  readonly keepMs: number;
  /** A further condition, in SQL. */
  readonly only?: string;
}

/** Each listener names the rows of its module that are deleted with age. */
export const retentionRules = new Hook<[], readonly RetentionRule[]>();

const PLATFORM_RULES: readonly RetentionRule[] = [
  { table: 'audit_entries', column: 'created_at', keepMs: 400 * DAY },
  { table: 'discord_call_holds', column: 'ends_at', keepMs: DAY },
  { table: 'discord_invalid_requests', column: 'minute', keepMs: HOUR },
  { table: 'discord_refusals', column: 'retry_at', keepMs: DAY },
  { table: 'events', column: 'created_at', keepMs: 30 * DAY },
  { table: 'idempotency_keys', column: 'created_at', keepMs: 7 * DAY },
  { table: 'interaction_receipts', column: 'created_at', keepMs: DAY },
  { table: 'interaction_drafts', column: 'expires_at', keepMs: 0 },
  { table: 'outbox', column: 'due_at', keepMs: 30 * DAY, only: `state = 'failed'` },
  { table: 'rate_windows', column: 'ends_at', keepMs: 0 },
  { table: 'problems', column: 'last_seen_at', keepMs: 30 * DAY },
];

const ROWS_AT_ONCE = 10_000;

@Injectable()
export class Retention {
  constructor(
    private readonly hooks: Hooks,
    private readonly clock: Clock,
  ) {}

  @Every(HOUR, 'retention.prune')
  async prune({ db }: SystemContext): Promise<void> {
    const rules = [...PLATFORM_RULES, ...(await this.hooks.run(retentionRules)).flat()];
    for (const { table, column, keepMs, only = 'true' } of rules) {
      const deletion = sql`
        delete from ${sql.id(table)} where ctid = any (array(
          select ctid from ${sql.id(table)}
          where ${sql.id(column)} < ${this.clock.after(-keepMs)} and ${sql.raw(only)}
          limit ${ROWS_AT_ONCE}))`;
      let deleted;
      do deleted = await db.run(deletion);
      while (deleted === ROWS_AT_ONCE);
    }
  }
}
