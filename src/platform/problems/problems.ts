import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { Clock } from '../clock.js';
import type { Slice } from '../database/slice.js';
import type { GuildContext } from '../tenancy/context.js';
import { Problem } from './problem.entity.js';

export interface ProblemReport {
  /** What the problem is about, such as `channel:123`. Repeats under one key are counted. */
  readonly key: string;
  readonly code: string;
  readonly message: string;
  readonly fix: string;
}

/** Failures that only a guild's admins can mend, kept until the same thing succeeds. */
@Injectable()
export class Problems {
  constructor(private readonly clock: Clock) {}

  async raise(ctx: GuildContext, { key, code, message, fix }: ProblemReport): Promise<void> {
    const now = this.clock.now();
    await ctx.db.run(sql`
      insert into problems (guild_id, key, code, message, fix, occurrences, first_seen_at, last_seen_at)
      values (${ctx.guildId}, ${key}, ${code}, ${message}, ${fix}, 1, ${now}, ${now})
      on conflict (guild_id, key) do update
      set code = excluded.code, message = excluded.message, fix = excluded.fix,
        occurrences = problems.occurrences + 1, last_seen_at = excluded.last_seen_at`);
  }

  async resolve(ctx: GuildContext, key: string): Promise<void> {
    await ctx.db.em.nativeDelete(Problem, { guildId: ctx.guildId, key });
  }

  list(ctx: GuildContext, { limit, offset }: Slice): Promise<Problem[]> {
    return ctx.db.em.find(
      Problem,
      { guildId: ctx.guildId },
      { orderBy: { lastSeenAt: 'desc', key: 'asc' }, limit, offset },
    );
  }
}
