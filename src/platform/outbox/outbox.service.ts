import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { Clock } from '../clock.js';
import type { Db } from '../database/db.js';
import { rowsOf } from '../database/rows-of.js';
import { NO_GUILD } from '../database/tables.js';
import type { Context } from '../tenancy/context.js';
import type { Job, JobRequest, JobRun } from './job.js';

type Scope = Context & { readonly guildId?: string };

function guildOf(ctx: Scope): string {
  return ctx.guildId ?? NO_GUILD;
}

/** Effects and due work, written as rows in the transaction that causes them. */
@Injectable()
export class OutboxService {
  private onAdded: (() => void) | undefined;

  constructor(private readonly clock: Clock) {}

  add<Payload>(
    ctx: Scope,
    job: Job<Payload>,
    payload: Payload,
    options: Omit<JobRequest<Payload>, 'payload'> = {},
  ): Promise<void> {
    return this.addMany(ctx, job, [{ ...options, payload }]);
  }

  async addMany<Payload>(
    ctx: Scope,
    job: Job<Payload>,
    requests: readonly JobRequest<Payload>[],
  ): Promise<void> {
    const owner = (request: JobRequest<Payload>): string => request.guildId ?? guildOf(ctx);
    const distinct = new Map(
      requests.map((request, index) => [
        request.key === undefined ? index : `${owner(request)} ${request.key}`,
        request,
      ]),
    );
    const now = this.clock.now();

    for (const [keepWaiting, group] of Map.groupBy(
      distinct.values(),
      (request) => request.keepWaiting ?? false,
    )) {
      const added = rowsOf('added', group, {
        guild_id: ['bigint', owner],
        payload: ['text', ({ payload }) => JSON.stringify(payload)],
        key: ['text', ({ key }) => key],
        queue: ['text', ({ queue = job.queue }) => queue.name],
        lane: ['text', (request) => `${owner(request)}:${request.lane ?? job.name}`],
        due: ['bigint', ({ dueAt }) => (dueAt ?? now).getTime()],
      });
      // Even a kept job is locked, so that it cannot start before this transaction's changes show.
      const onConflict = keepWaiting
        ? sql`key = excluded.key`
        : sql`payload = excluded.payload, due_at = excluded.due_at, state = excluded.state,
            queue = excluded.queue, lane = excluded.lane`;

      await ctx.db.run(sql`
        insert into outbox (guild_id, job, payload, key, queue, lane, state, due_at)
        select guild_id, ${job.name}, payload::jsonb, key, queue, lane,
          case when instant_of(due) <= ${now} then 'ready' else 'scheduled' end, instant_of(due)
        from ${added}
        on conflict (guild_id, job, key) where key is not null and claim = 0
        do update set ${onConflict}`);
    }
    if (requests.length > 0) this.announce(ctx.db);
  }

  /** Tells this process's relay, after the commit, that there is work. */
  announce(db: Db): void {
    db.afterCommit(() => this.onAdded?.());
  }

  /** Makes keyed jobs due at once, if they have not started. */
  async bringForward(
    ctx: Context,
    jobs: readonly { guildId: string; job: string | null; key: string }[],
  ): Promise<void> {
    if (jobs.length === 0) return;
    const named = rowsOf('named', jobs, {
      guild_id: ['bigint', ({ guildId }) => guildId],
      job: ['text', ({ job }) => job],
      key: ['text', ({ key }) => key],
    });
    await ctx.db.run(sql`
      update outbox set due_at = least(due_at, ${this.clock.now()})
      where (guild_id, job, key) in (select * from ${named}) and key is not null and claim = 0`);
    ctx.db.afterCommit(() => this.onAdded?.());
  }

  /** Withdraws a job that has not started. */
  async cancel(ctx: Scope, job: Job, key: string): Promise<void> {
    await ctx.db.run(sql`
      delete from outbox
      where guild_id = ${guildOf(ctx)} and job = ${job.name} and key = ${key} and claim = 0`);
  }

  /** Has a parked job look at its work afresh. False if none is parked under this key. */
  async wake(ctx: Scope, job: Job, key: string): Promise<boolean> {
    const woken = await ctx.db.run(sql`
      update outbox set state = 'ready'
      where guild_id = ${guildOf(ctx)} and job = ${job.name} and key = ${key} and state = 'parked'`);
    if (woken > 0) this.announce(ctx.db);
    return woken > 0;
  }

  /**
   * Ends a running job in its own transaction, for work that is not safe to repeat. False if an
   * earlier attempt has already done so.
   */
  async finishNow(tx: Scope, { id }: JobRun): Promise<boolean> {
    return (
      (await tx.db.run(sql`delete from outbox where id = ${id} and guild_id = ${guildOf(tx)}`)) > 0
    );
  }

  async countWaiting(ctx: Scope, job: Job): Promise<number> {
    const { count } = await ctx.db.one(sql<{ count: number }>`
      select count(*)::integer from outbox
      where guild_id = ${guildOf(ctx)} and job = ${job.name} and state not in ('failed', 'parked')`);
    return count;
  }

  /** Lets a relay in this process start new work without waiting for its next look. */
  whenAdded(listener: () => void): void {
    this.onAdded = listener;
  }
}
