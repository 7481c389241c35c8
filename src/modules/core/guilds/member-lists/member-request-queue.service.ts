import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  type MemberRequest,
  memberRequestsDue,
  On,
  type OpenShard,
  OutboxService,
  rowsOf,
  SECOND,
  type SystemContext,
} from '../../../../platform/index.js';
import { onShard } from '../intake/layout.store.js';
import { MemberSyncService } from '../member-sync.service.js';
import { WHOLE_LIST } from './requests.entities.js';

/** Discord also lists a guild only once in this time. */
export const ASK_AGAIN_AFTER_MS = 30 * SECOND;
/** A request that has been silent for longer holds no other up. */
const UNDER_WAY_FOR_MS = 5 * SECOND;
const REQUESTS_UNDER_WAY = 8;
/** Activity shares the connection with the answers. A larger list is asked for alone. */
const MEMBERS_UNDER_WAY = 10_000;
const SILENCES_BEFORE_REST = 2;

interface Candidate {
  readonly guildId: string;
  readonly subject: string;
  readonly part: number;
  readonly userIds: string[];
  readonly size: number;
  readonly isUrgent: boolean;
  readonly silences: number;
}

/** Picks the member requests that a shard sends next. */
@Injectable()
export class MemberRequestQueueService {
  constructor(
    private readonly sync: MemberSyncService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  @On(memberRequestsDue)
  async due(tx: SystemContext, shard: OpenShard): Promise<MemberRequest[]> {
    if (shard.hasMembersIntent) await this.answerFromDirectory(tx, shard);
    if (shard.room <= 0) return [];
    const candidates = await this.candidates(tx, shard);
    if (candidates.length === 0) return [];

    const picked = (await this.fitting(tx, shard, candidates)).map((candidate) => ({
      ...candidate,
      nonce: randomBytes(16).toString('hex'),
    }));
    if (picked.length === 0) return [];
    const rows = rowsOf('picked', picked, {
      guild_id: ['bigint', ({ guildId }) => guildId],
      subject: ['text', ({ subject }) => subject],
      part: ['integer', ({ part }) => part],
      nonce: ['text', ({ nonce }) => nonce],
      silences: ['integer', ({ silences }) => silences],
    });
    await tx.db.run(sql`
      update member_requests request
      set nonce = picked.nonce, silences = picked.silences, connection_id = ${shard.connectionId},
        asked_at = ${this.clock.now()}, changed_ids = '{}',
        due_at = ${this.clock.after(ASK_AGAIN_AFTER_MS)}::timestamptz
          + picked.silences ^ 2 * interval '30 seconds'
      from ${rows}
      where (request.guild_id, request.subject, request.part)
        = (picked.guild_id, picked.subject, picked.part)`);

    const unanswered = picked.filter(
      ({ subject, silences }) => subject === WHOLE_LIST && silences === SILENCES_BEFORE_REST,
    );
    await this.sync.request(
      tx,
      unanswered.map(({ guildId }) => guildId),
    );
    return picked;
  }

  /** A complete list on a shard that has caught up already says who is there. */
  private async answerFromDirectory(tx: SystemContext, shard: OpenShard): Promise<void> {
    const answered = await tx.db.rows(sql<{ guildId: string; job: string | null; key: string }>`
      update member_requests set answered_at = ${this.clock.now()}, nonce = null
      where (guild_id, subject, part) in (
        select guild_id, subject, part from member_requests request join guilds using (guild_id)
        where subject <> ${WHOLE_LIST} and answered_at is null and ${onShard(shard)}
          and members_synced_at is not null and created_at <= ${shard.committedUntil}
        for update of request skip locked)
      returning guild_id, job, subject as key`);
    await this.outbox.bringForward(tx, answered);
  }

  /** A request that an earlier connection sent, and that got no chunk, is due at once. */
  private candidates({ db }: SystemContext, shard: OpenShard): Promise<Candidate[]> {
    const now = this.clock.now();
    return db.rows(sql<Candidate>`
      select guild_id, subject, part, to_json(user_ids::text[]) as user_ids, size, is_urgent,
        silences + (nonce is not null and connection_id = ${shard.connectionId})::integer as silences
      from member_requests request join guilds using (guild_id)
      where answered_at is null and is_available and ${onShard(shard)}
        and (is_urgent or ${shard.routineRoom > 0})
        and case when subject = ${WHOLE_LIST} then ${shard.hasMembersIntent}::boolean
          else needed_by > ${now} and (members_synced_at is null or ${!shard.hasMembersIntent}) end
        and (due_at <= ${now} or (nonce is not null and connection_id <> ${shard.connectionId}
          and not exists (
            select from member_chunks chunk
            where (chunk.guild_id, chunk.nonce) = (request.guild_id, request.nonce))))
      order by is_urgent desc, needed_by, guild_id
      limit ${Math.min(shard.room, REQUESTS_UNDER_WAY)}
      for update of request skip locked`);
  }

  private async fitting(
    { db }: SystemContext,
    shard: OpenShard,
    candidates: readonly Candidate[],
  ): Promise<Candidate[]> {
    let { requests, members } = await db.one(sql<{ requests: number; members: number }>`
      select count(*)::integer as requests, coalesce(sum(size), 0)::integer as members
      from member_requests
      where connection_id = ${shard.connectionId} and nonce is not null and silences = 0
        and due_at > ${this.clock.after(ASK_AGAIN_AFTER_MS - UNDER_WAY_FOR_MS)}`);

    const fitting: Candidate[] = [];
    for (const candidate of candidates) {
      const { subject, size, isUrgent } = candidate;
      const isTooLarge =
        subject === WHOLE_LIST && requests > 0 && members + size > MEMBERS_UNDER_WAY;
      const hasRoom = isUrgent || fitting.length < shard.routineRoom;
      if (isTooLarge || !hasRoom || requests >= REQUESTS_UNDER_WAY) break;
      fitting.push(candidate);
      requests += 1;
      members += size;
    }
    return fitting;
  }
}
