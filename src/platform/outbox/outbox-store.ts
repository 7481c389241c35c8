import { sql } from 'kysely';
import type { Db } from '../database/db.js';

export const LEASE_MS = 15_000;
const RELAY_LOCK = 7_426_002;
const PROMOTED_AT_ONCE = 5000;

// A lease measures whether a process is alive, so it runs on the database's time, not the clock's.
const leaseEnd = sql`now() + ${LEASE_MS} * interval '1 millisecond'`;

export interface Claim {
  readonly id: string;
  readonly claim: number;
}

export interface StartedJob extends Claim {
  readonly guildId: string;
  readonly job: string;
  readonly payload: unknown;
  readonly attempts: number;
}

/**
 * Readies what has come due and what a dead process held. Names the queues that have work, also
 * where another process handed it over.
 */
export async function promote(db: Db, now: Date): Promise<string[]> {
  const queues = await db.rows(sql<{ queue: string }>`
    with recursive
      due as (
        select id from outbox where state in ('scheduled', 'retrying') and due_at <= ${now}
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
 * Takes the oldest ready job of each idle lane after the given one. Going round the lanes is what
 * keeps guilds fair: 50,000 jobs in one lane cost the others one index lookup.
 */
export function claimHeads(
  db: Db,
  queue: string,
  afterLane: string,
  room: number,
): Promise<(Claim & { lane: string })[]> {
  return db.transaction(async (tx) => {
    await tx.run(sql`select pg_advisory_xact_lock(${RELAY_LOCK})`);
    return tx.rows(sql<Claim & { lane: string }>`
      with recursive
        lanes as (
          select min(lane) as lane from outbox
          where state = 'ready' and queue = ${queue} and lane > ${afterLane}
          union all
          select (
            select min(lane) from outbox
            where state = 'ready' and queue = ${queue} and lane > lanes.lane)
          from lanes where lane is not null),
        heads as (
          select head.id
          from lanes, lateral (
            select id from outbox where state = 'ready' and queue = ${queue} and lane = lanes.lane
            order by id limit 1 for update skip locked) as head
          where not exists (
            select from outbox where state in ('queued', 'running') and lane = lanes.lane)
          limit greatest(0, ${room} - (
            select count(*) from outbox where state = 'queued' and queue = ${queue}))),
        claimed as (
          update outbox set state = 'queued', claim = claim + 1, lease_ends_at = ${leaseEnd}
          where id = any (array(select id from heads))
          returning id, claim, lane)
      select * from claimed order by lane`);
  });
}

/** Nothing, if the job has since been finished or handed over again. */
export function start(db: Db, { id, claim }: Claim): Promise<StartedJob | undefined> {
  return db.maybeOne(sql<StartedJob>`
    update outbox set state = 'running', attempts = attempts + 1, lease_ends_at = ${leaseEnd}
    where id = ${id} and claim = ${claim} and state = 'queued'
    returning id, claim, guild_id, job, payload, attempts`);
}

export async function renewLease(db: Db, { id, claim }: Claim): Promise<void> {
  await db.run(
    sql`update outbox set lease_ends_at = ${leaseEnd} where id = ${id} and claim = ${claim}`,
  );
}

export async function finish(db: Db, { id, claim }: Claim): Promise<void> {
  await db.run(sql`delete from outbox where id = ${id} and claim = ${claim}`);
}

export async function setBack(
  db: Db,
  { id, claim }: Claim,
  next: { state: 'retrying' | 'failed'; dueAt: Date; attempts: number; error: string | null },
): Promise<void> {
  await db.run(sql`
    update outbox
    set state = ${next.state}, due_at = ${next.dueAt}, attempts = ${next.attempts},
      last_error = ${next.error}
    where id = ${id} and claim = ${claim}`);
}

export async function isPending(db: Db, job: string): Promise<boolean> {
  return (await db.rows(sql<object>`select from outbox where job = ${job} limit 1`)).length > 0;
}

/** How many jobs are due or under way. */
export async function backlog(db: Db, now: Date): Promise<number> {
  const { count } = await db.one(sql<{ count: number }>`
    select count(*)::integer from outbox
    where state in ('ready', 'queued', 'running')
      or (state in ('scheduled', 'retrying') and due_at <= ${now})`);
  return count;
}
