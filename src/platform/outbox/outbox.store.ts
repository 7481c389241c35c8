import { sql } from 'kysely';
import type { Db } from '../database/db.js';
import { NO_GUILD } from '../database/tables.js';
import type { Doubt } from '../tenancy/context.js';

export const LEASE_MS = 15_000;
const RELAY_LOCK = 7_426_002;
const PROMOTED_AT_ONCE = 5000;

// A lease measures whether a process is alive, so it runs on the database's time, not the clock's.
const leaseEnd = sql`now() + ${LEASE_MS} * interval '1 millisecond'`;

export interface Claim {
  readonly id: string;
  readonly claim: number;
  /** Missing where an older release handed the job over. */
  readonly queue?: string | undefined;
}

export interface StartedJob extends Claim {
  readonly guildId: string;
  readonly job: string;
  readonly payload: unknown;
  readonly attempts: number;
  readonly queue: string;
  readonly key: string | null;
  readonly parkedOn: string | null;
  /** Set if an earlier attempt failed or was cut off. */
  readonly doubt: Doubt | null;
}

/**
 * Readies what has come due and what a dead process held. Names the queues that have work, also
 * where another process handed it over.
 */
export async function promote(db: Db, now: Date): Promise<string[]> {
  const queues = await db.rows(sql<{ queue: string }>`
    with recursive
      due as (
        select id from outbox
        where state in ('scheduled', 'retrying', 'parked') and due_at <= ${now}
        order by due_at limit ${PROMOTED_AT_ONCE} for update skip locked),
      abandoned as (
        select id from outbox where state in ('queued', 'running') and lease_ends_at < now()
        for update skip locked),
      promoted as (
        update outbox set state = 'ready'
        where id = any (array(select id from due union all select id from abandoned))
        returning queue),
      waiting as (
        select min(queue) as queue from outbox where state = 'ready'
        union all
        select (select min(queue) from outbox where state = 'ready' and queue > waiting.queue)
        from waiting where queue is not null)
    select queue from promoted
    union select queue from waiting where queue is not null
    union select queue from outbox where state = 'queued'`);
  return queues.map(({ queue }) => queue);
}

/**
 * Takes one job of each guild after the given one: the oldest that is first in an idle lane. Going
 * round the guilds is what keeps them fair: 50,000 jobs in one lane cost the others one index lookup.
 */
export function claimHeads(
  db: Db,
  { name, perGuild }: { name: string; perGuild: number },
  afterGuildId: string,
  room: number,
): Promise<{ claims: (Claim & { guildId: string })[]; isRoundOver: boolean }> {
  const ready = sql`state = 'ready' and queue = ${name}`;
  const own = sql`guild_id = guilds.guild_id`;
  const underWay = sql`state in ('queued', 'running') and ${own}`;
  return db.transaction(async (tx) => {
    await tx.run(sql`select pg_advisory_xact_lock(${RELAY_LOCK})`);
    const { queued } = await tx.one(sql<{ queued: number }>`
      select count(*)::integer as queued from outbox where state = 'queued' and queue = ${name}`);
    if (queued >= room) return { claims: [], isRoundOver: false };
    const claims = await tx.rows(sql<Claim & { guildId: string }>`
      with recursive
        guilds as (
          select min(guild_id) as guild_id from outbox where ${ready} and guild_id > ${afterGuildId}
          union all
          select (select min(guild_id) from outbox where ${ready} and guild_id > guilds.guild_id)
          from guilds where guild_id is not null),
        heads as (
          select oldest.id
          from guilds, lateral (
            with recursive lanes as (
              select min(lane) as lane from outbox where ${ready} and ${own}
              union all
              select (select min(lane) from outbox where ${ready} and ${own} and lane > lanes.lane)
              from lanes where lane is not null)
            select head.id
            from lanes, lateral (
              select id from outbox where ${ready} and ${own} and lane = lanes.lane
              order by id limit 1 for update skip locked) as head
            where not exists (select from outbox where ${underWay} and lane = lanes.lane)
            order by head.id limit 1) as oldest
          where guilds.guild_id = ${NO_GUILD}
            or (select count(*) from outbox where ${underWay} and queue = ${name}) < ${perGuild}
          limit ${room - queued}),
        claimed as (
          update outbox set state = 'queued', claim = claim + 1, lease_ends_at = ${leaseEnd}
          where id = any (array(select id from heads))
          returning id, claim, queue, guild_id)
      select * from claimed order by guild_id`);
    return { claims, isRoundOver: claims.length < room - queued };
  });
}

/** Nothing, if the job has since been finished or handed over again. */
export function start(db: Db, { id, claim }: Claim, now: Date): Promise<StartedJob | undefined> {
  return db.maybeOne(sql<StartedJob>`
    with earlier as (
      select case when in_doubt_since is not null then json_build_object(
        'since', millis_of(in_doubt_since), 'until', millis_of(coalesce(in_doubt_until, ${now}))) end as doubt
      from outbox where id = ${id})
    update outbox set state = 'running', attempts = attempts + 1, lease_ends_at = ${leaseEnd},
      in_doubt_since = coalesce(in_doubt_since, ${now}), in_doubt_until = null
    from earlier
    where id = ${id} and claim = ${claim} and state = 'queued'
    returning id, claim, guild_id, job, payload, attempts, queue, key, parked_on, doubt`);
}

export async function renewLease(db: Db, { id, claim }: Claim): Promise<void> {
  await db.run(
    sql`update outbox set lease_ends_at = ${leaseEnd} where id = ${id} and claim = ${claim}`,
  );
}

/** A success also ends the problem that an earlier job of its kind left. */
export async function finish(db: Db, { id, claim, guildId, job }: StartedJob): Promise<void> {
  await db.run(sql`
    with mended as (
      delete from problems
      where guild_id = ${guildId} and key = ${failedJobProblem(job)})
    delete from outbox where id = ${id} and claim = ${claim}`);
}

export function failedJobProblem(job: string): string {
  return `job:${job}`;
}

export interface SetBack {
  readonly state: 'retrying' | 'parked' | 'failed';
  readonly dueAt: Date;
  readonly attempts: number;
  readonly error: string | null;
  readonly parkedOn?: string;
  /** Given if the attempt may have had its effect. Otherwise it was turned away before that. */
  readonly failedAt?: Date;
}

/** It replaces older jobs that were set back under its key, so that a long wait piles nothing up. */
export async function setBack(db: Db, started: StartedJob, next: SetBack): Promise<void> {
  const { id, claim, guildId, job, key } = started;
  const doubtEnd = next.failedAt ?? (started.doubt && new Date(started.doubt.until));
  await db.run(sql`
    with replaced as (
      delete from outbox
      where guild_id = ${guildId} and job = ${job} and key = ${key} and id < ${id}
        and state in ('retrying', 'parked'))
    update outbox
    set state = ${next.state}, due_at = ${next.dueAt}, attempts = ${next.attempts},
      last_error = ${next.error}, parked_on = ${next.parkedOn ?? null},
      in_doubt_since = case when ${doubtEnd !== null}::boolean then in_doubt_since end,
      in_doubt_until = ${doubtEnd}
    where id = ${id} and claim = ${claim}`);
}

/** Whether a job has been handed over three times more than it was started, and waits again. */
export async function hasUntaken(db: Db): Promise<boolean> {
  const rows = await db.rows(sql<object>`
    select from outbox
    where state = 'queued' and claim >= attempts + 3 and lease_ends_at < ${leaseEnd} - interval '1 second'
    limit 1`);
  return rows.length > 0;
}

export async function isPending(db: Db, job: string): Promise<boolean> {
  return (await db.rows(sql<object>`select from outbox where job = ${job} limit 1`)).length > 0;
}

/** How many jobs are under way, or due in a queue that is not paused. */
export async function backlog(db: Db, now: Date, paused: readonly string[]): Promise<number> {
  const { count } = await db.one(sql<{ count: number }>`
    select count(*)::integer from outbox
    where state in ('queued', 'running')
      or (queue <> all (${paused}::text[])
        and (state = 'ready' or (state in ('scheduled', 'retrying', 'parked') and due_at <= ${now})))`);
  return count;
}
