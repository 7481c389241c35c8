import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import { Clock, SECOND } from '../clock.js';
import type { Slice } from '../database/slice.js';
import type { Need } from '../discord/obstacles/obstacle.js';
import { defineJob } from '../outbox/job.js';
import { OutboxService } from '../outbox/outbox.service.js';
import { wakeParked } from '../outbox/parking.js';
import { QUEUES } from '../outbox/queues.js';
import { type GuildContext, inTransaction } from '../tenancy/context.js';
import { Problem } from './problem.entities.js';

const MOST_EFFECTS = 8;
/** The event that ends a cause may be on its way while the problem is written. */
const SECOND_LOOK_MS = 5 * SECOND;

/** In plain text, with channels, roles and members by name. An `Obstacle` is one. */
export interface ProblemReport {
  /** Names the cause, such as `channel:123`. Repeats under one key are counted. */
  readonly key: string;
  readonly code: string;
  readonly message: string;
  readonly fix: string;
  /** With it, the problem clears itself once the bot can do this. */
  readonly need?: Need;
}

export const reviewProblems = defineJob({
  name: 'problems.review',
  title: 'Checking the problems',
  payload: z.object({}),
  queue: QUEUES.bookkeeping,
});

/** The cause, and then what has come of it. */
export function problemText({ message, effects }: Pick<Problem, 'message' | 'effects'>): string {
  return [message, ...effects].join(' ');
}

/** Failures that only a guild's admins can mend, each kept until its cause is gone. */
@Injectable()
export class ProblemsService {
  constructor(
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  /** Each effect is a sentence that says what was lost or held up. */
  async raise(
    ctx: GuildContext,
    { key, code, message, fix, need }: ProblemReport,
    ...effects: string[]
  ): Promise<void> {
    const now = this.clock.now();
    const { occurrences } = await ctx.db.one(sql<{ occurrences: number }>`
      insert into problems as known
        (guild_id, key, code, message, fix, need, effects, occurrences, first_seen_at, last_seen_at)
      values (${ctx.guildId}, ${key}, ${code}, ${message}, ${fix},
        ${need ? JSON.stringify(need) : null}::jsonb, ${effects}::text[], 1, ${now}, ${now})
      on conflict (guild_id, key) do update
      set code = excluded.code, message = excluded.message, fix = excluded.fix, need = excluded.need,
        effects = (known.effects || array(
          select unnest(excluded.effects) except select unnest(known.effects)))[:${sql.lit(MOST_EFFECTS)}],
        occurrences = known.occurrences + 1, last_seen_at = excluded.last_seen_at
      returning occurrences`);
    if (need && occurrences === 1) {
      const later = { key: 'later', dueAt: this.clock.after(SECOND_LOOK_MS) };
      await this.outbox.add(ctx, reviewProblems, {}, later);
    }
  }

  /** The jobs that were parked on it go on. */
  resolve(ctx: GuildContext, key: string): Promise<void> {
    return inTransaction(ctx, async ({ db, guildId }) => {
      if ((await db.em.nativeDelete(Problem, { guildId, key })) === 0) return;
      await wakeParked(db, guildId, key);
      this.outbox.announce(db);
    });
  }

  /**
   * Call it when the guild no longer wants something, or wants it elsewhere. Parked jobs look at
   * their work afresh, and a problem that holds nothing up any more is cleared.
   */
  async reconsider(ctx: GuildContext): Promise<void> {
    const { db, guildId } = ctx;
    if ((await db.em.count(Problem, { guildId, need: { $ne: null } })) === 0) return;
    await wakeParked(db, guildId);
    await this.review(ctx);
  }

  review(ctx: GuildContext): Promise<void> {
    return this.outbox.add(ctx, reviewProblems, {}, { key: 'now' });
  }

  list(ctx: GuildContext, { limit, offset }: Slice): Promise<Problem[]> {
    return ctx.db.em.find(
      Problem,
      { guildId: ctx.guildId },
      { orderBy: { lastSeenAt: 'desc', key: 'asc' }, limit, offset },
    );
  }
}
