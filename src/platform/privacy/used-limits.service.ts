import { createHmac } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { type RawBuilder, sql } from 'kysely';
import { SecretBoxService } from '../auth/secret-box.service.js';
import { Clock } from '../clock.js';
import type { Context, GuildContext } from '../tenancy/context.js';
import type { Standing } from '../tenancy/standing.js';
import type { Limit } from './limit.js';

const NO_SUBJECT = '0';

interface Attempt {
  readonly userId: string;
  readonly subjectId?: string;
  readonly at: number;
}

interface Use {
  readonly memberHash: string;
  readonly subjectId: string;
  readonly amount: number;
  readonly expiresAt: Date | null;
}

/** Remembers what erased members had used of each limit, so that an erasure resets none. */
@Injectable()
export class UsedLimitsService {
  private readonly key: Buffer;

  constructor(
    box: SecretBoxService,
    private readonly clock: Clock,
  ) {
    this.key = box.deriveKey('used-limits');
  }

  /** Without the installation's secret, nobody can tell whose rows these are. */
  hashOf(guildId: string, userId: string): string {
    return createHmac('sha256', this.key).update(`${guildId}:${userId}`).digest('base64url');
  }

  /** Erases and remembers in one statement, so that no use falls between the two. */
  async eraseAndRemember(
    { db, guildId }: GuildContext,
    standing: Standing,
    userId: string,
    erasure: RawBuilder<unknown>,
    limits: readonly Limit[],
  ): Promise<void> {
    const now = this.clock.now();
    const inserts = limits.map(({ name, uses, keepsHighest }, index) => {
      const both = keepsHighest
        ? sql`greatest(known.amount, excluded.amount)`
        : sql`known.amount + excluded.amount`;
      return sql`${sql.id(`remembered_${index}`)} as (
        insert into used_limits as known
          (guild_id, limit_name, member_hash, subject_id, amount, expires_at)
        select ${guildId}, ${name}, ${this.hashOf(guildId, userId)}, subject_id,
          sum(amount), max(expires_at::timestamptz)
        from (${uses(standing, now)}) as used
        where coalesce(expires_at::timestamptz > ${now}, true)
        group by subject_id
        on conflict (guild_id, limit_name, member_hash, subject_id) do update
        set amount = case when known.expires_at <= ${now} then excluded.amount else ${both} end,
          expires_at = greatest(known.expires_at, excluded.expires_at))`;
    });
    await db.run(sql`with erased as (${erasure} returning *), ${sql.join(inserts)} select`);
  }

  /** The names of the limits of which something is remembered about the member. */
  async namesFor({ db, guildId }: GuildContext, userId: string): Promise<Set<string>> {
    const rows = await db.rows(sql<{ limitName: string }>`
      select distinct limit_name from used_limits
      where guild_id = ${guildId} and member_hash = ${this.hashOf(guildId, userId)}`);
    return new Set(rows.map(({ limitName }) => limitName));
  }

  /** Ask after counting the member's own rows: an erasure in between then hides no use. */
  async amount(
    ctx: GuildContext,
    limit: Limit,
    userId: string,
    subjectId = NO_SUBJECT,
  ): Promise<number> {
    const [use] = await this.find(ctx, ctx.guildId, limit, [
      { userId, subjectId, at: this.clock.millis() },
    ]);
    return use?.amount ?? 0;
  }

  /** For each attempt, in order, the use that holds at its time, if one does. */
  async find(
    { db }: Context,
    guildId: string,
    { name }: Limit,
    attempts: readonly Attempt[],
  ): Promise<(Use | undefined)[]> {
    const wanted = attempts.map(({ userId, subjectId = NO_SUBJECT, at }) => ({
      memberHash: this.hashOf(guildId, userId),
      subjectId,
      at,
    }));
    const rows = await db.rows(sql<Use>`
      select member_hash, subject_id, amount, expires_at from used_limits
      where guild_id = ${guildId} and limit_name = ${name}
        and member_hash = any (${wanted.map(({ memberHash }) => memberHash)}::text[])
        and subject_id = any (${wanted.map(({ subjectId }) => subjectId)}::bigint[])`);
    const uses = new Map(rows.map((use) => [`${use.memberHash}:${use.subjectId}`, use]));
    return wanted.map(({ memberHash, subjectId, at }) => {
      const use = uses.get(`${memberHash}:${subjectId}`);
      return use?.expiresAt && use.expiresAt.getTime() <= at ? undefined : use;
    });
  }

  /** The activity that no remembered use rules out. It costs a query only where one might. */
  async allowed<T>(
    ctx: Context,
    { tenant, limitsUsedUntil }: Standing,
    limit: Limit,
    activity: readonly T[],
    attemptOf: (item: T) => Attempt,
  ): Promise<T[]> {
    const until = limitsUsedUntil.get(limit.name);
    if (until === undefined) return [...activity];
    const attempts = activity.map(attemptOf);
    if (attempts.every(({ at }) => at >= until)) return [...activity];
    const uses = await this.find(ctx, tenant.guildId, limit, attempts);
    return activity.filter((_item, index) => !uses[index]);
  }
}
