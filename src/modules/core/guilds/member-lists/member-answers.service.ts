import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  type Db,
  type GuildEvent,
  HooksService,
  idArray,
  inOverlappingParts,
  MEMBER_REQUESTS_CHANGED,
  OutboxService,
  rowsOf,
  SignalsService,
  type SystemContext,
} from '../../../../platform/index.js';
import { memberListRead } from '../activity.js';
import { memberKeys, saveMembers, type Sighting } from '../intake/member.store.js';
import type { StoredProfiles } from '../intake/stored-profiles.js';
import { reviewSoon } from '../roles/role-jobs.js';
import { MemberMap } from '../member-map.js';
import { ASK_AGAIN_AFTER_MS } from './member-request-queue.service.js';
import { WHOLE_LIST } from './requests.entities.js';

type Chunk = GuildEvent & { kind: 'member_chunk' };

interface Asked {
  readonly guildId: string;
  readonly subject: string;
  readonly job: string | null;
  readonly nonce: string;
  readonly askedAt: number;
  readonly changedIds: string[];
}

function among(answers: readonly { guildId: string; nonce: string }[]) {
  const rows = rowsOf('answer', answers, {
    guild_id: ['bigint', ({ guildId }) => guildId],
    nonce: ['text', ({ nonce }) => nonce],
  });
  return sql`(guild_id, nonce) in (select * from ${rows})`;
}

/** Stores Discord's answers to member requests, in the transaction of their batch. */
@Injectable()
export class MemberAnswersService {
  constructor(
    private readonly hooks: HooksService,
    private readonly outbox: OutboxService,
    private readonly signals: SignalsService,
    private readonly clock: Clock,
  ) {}

  /** Call it once the batch's other news of members is stored. */
  async apply(
    tx: SystemContext,
    events: readonly GuildEvent[],
    stored: StoredProfiles,
  ): Promise<void> {
    await noteChanges(tx.db, events);
    const postponed = await postponeLimited(tx.db, events);
    const chunks = events.filter((event) => event.kind === 'member_chunk');
    if (chunks.length > 0) await this.finish(tx, await this.store(tx, chunks, stored));
    if (chunks.length + postponed > 0)
      await this.signals.send(tx.db, MEMBER_REQUESTS_CHANGED, ['']);
  }

  /** Returns the requests whose answers are whole. Chunks of an abandoned try are left out. */
  private async store(
    tx: SystemContext,
    chunks: readonly Chunk[],
    stored: StoredProfiles,
  ): Promise<Asked[]> {
    const { db } = tx;
    const requests = await db.rows(sql<Asked>`
      update member_requests set due_at = ${this.clock.after(ASK_AGAIN_AFTER_MS)}
      where ${among(chunks)}
      returning guild_id, subject, job, nonce, millis_of(asked_at) as asked_at,
        to_json(changed_ids::text[]) as changed_ids`);
    const asked = new Map(requests.map((request) => [request.nonce, request]));

    const wanted: Chunk[] = [];
    const sightings = new MemberMap<Sighting>();
    for (const chunk of chunks) {
      const request = asked.get(chunk.nonce);
      // A whole list holds at least the bot, so an empty one proves nothing.
      if (!request || (request.subject === WHOLE_LIST && chunk.members.length === 0)) continue;
      wanted.push(chunk);
      const { guildId, askedAt: at } = request;
      const changed = new Set(request.changedIds);
      for (const member of chunk.members.filter(({ userId }) => !changed.has(userId))) {
        sightings.set(guildId, member.userId, { guildId, at, member });
        stored.forget(guildId, member.userId);
      }
    }
    await inOverlappingParts(
      sightings.values(),
      () => 1,
      async (part) => reviewSoon(this.outbox, tx, await saveMembers(db, part)),
    );

    const rows = rowsOf('chunk', wanted, {
      guild_id: ['bigint', ({ guildId }) => guildId],
      nonce: ['text', ({ nonce }) => nonce],
      index: ['integer', ({ index }) => index],
      user_ids: ['text', ({ members }) => `{${members.map(({ userId }) => userId).join(',')}}`],
    });
    await db.run(sql`
      insert into member_chunks (guild_id, nonce, index, user_ids)
      select guild_id, nonce, index, user_ids::bigint[] from ${rows} on conflict do nothing`);
    const received = await db.rows(sql<{ nonce: string; count: number }>`
      select nonce, count(*)::integer from member_chunks where ${among(wanted)} group by nonce`);
    const expected = new Map(wanted.map(({ nonce, count }) => [nonce, count]));
    return received.flatMap(({ nonce, count }) =>
      count === expected.get(nonce) ? (asked.get(nonce) ?? []) : [],
    );
  }

  private async finish(tx: SystemContext, whole: readonly Asked[]): Promise<void> {
    if (whole.length === 0) return;
    const { db } = tx;
    // `except` stays fast for a million members, whatever the planner believes of the tables.
    await db.run(sql`
      with
        request as (select * from member_requests where ${among(whole)}),
        absent as (
          (select guild_id, user_id, asked_at from request join members using (guild_id)
            where subject = ${WHOLE_LIST} and left_at is null
            union all select guild_id, unnest(user_ids), asked_at from request)
          except select guild_id, unnest(chunk.user_ids), asked_at
            from request join member_chunks chunk using (guild_id, nonce)
          except select guild_id, unnest(changed_ids), asked_at from request)
      update members set left_at = asked_at, updated_at = asked_at, role_ids = '{}'
      from absent
      where (members.guild_id, members.user_id) = (absent.guild_id, absent.user_id)
        and left_at is null and updated_at <= asked_at`);
    await db.run(sql`delete from member_chunks where ${among(whole)}`);

    const checks = whole.filter(({ subject }) => subject !== WHOLE_LIST);
    if (checks.length > 0) {
      await db.run(sql`
        update member_requests set answered_at = ${this.clock.now()}, nonce = null
        where ${among(checks)}`);
      await this.outbox.bringForward(
        tx,
        checks.map(({ guildId, job, subject }) => ({ guildId, job, key: subject })),
      );
    }

    const lists = whole.filter(({ subject }) => subject === WHOLE_LIST);
    if (lists.length === 0) return;
    await db.run(sql`
      with done as (delete from member_requests where ${among(lists)} returning guild_id, asked_at)
      update guilds set members_synced_at = asked_at from done where guilds.guild_id = done.guild_id`);
    await this.hooks.run(
      memberListRead,
      tx,
      lists.map(({ guildId }) => guildId),
    );
  }
}

/** An event about a member outranks an answer that was under way, which may be the older news. */
async function noteChanges(db: Db, events: readonly GuildEvent[]): Promise<void> {
  const changes: { guildId: string; userId: string; at: number }[] = [];
  for (const event of events) {
    if (event.kind === 'member_left') changes.push(event);
    else if (event.kind === 'member_joined' || event.kind === 'member_seen')
      changes.push({ guildId: event.guildId, userId: event.member.userId, at: event.at });
  }
  if (changes.length === 0) return;
  const rows = rowsOf('changed', changes, { ...memberKeys, at: ['bigint', ({ at }) => at] });
  await db.run(sql`
    update member_requests request
    set changed_ids = array(
      select unnest(changed_ids)
      union select user_id from ${rows}
      where changed.guild_id = request.guild_id and instant_of(at) >= asked_at)
    where nonce is not null and guild_id = any (${idArray(changes.map(({ guildId }) => guildId))})`);
}

async function postponeLimited(db: Db, events: readonly GuildEvent[]): Promise<number> {
  const limited = events.filter((event) => event.kind === 'member_request_limited');
  if (limited.length === 0) return 0;
  const rows = rowsOf('limited', limited, {
    guild_id: ['bigint', ({ guildId }) => guildId],
    nonce: ['text', ({ nonce }) => nonce],
    until: ['bigint', ({ at, retryAfterMs }) => at + retryAfterMs],
  });
  return db.run(sql`
    update member_requests request set nonce = null, due_at = instant_of(until)
    from ${rows}
    where request.guild_id = limited.guild_id
      and (request.nonce = limited.nonce or (limited.nonce is null and subject = ${WHOLE_LIST}))`);
}
