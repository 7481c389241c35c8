import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  type GuildContext,
  idArray,
  inTransaction,
  isOutage,
  isRejection,
  type Job,
  MEMBER_REQUESTS_CHANGED,
  MINUTE,
  newId,
  OutboxService,
  SECOND,
  SignalsService,
} from '../../../../platform/index.js';
import { Guild } from '../guilds.entities.js';
import { MemberSyncService } from '../member-sync.service.js';

const IDS_A_REQUEST = 100;
const WAITS_MS = 2 * MINUTE;
const PERSON_WAITS_MS = SECOND;
const ANSWER_KEEPS_MS = 10 * MINUTE;
/** What one process spends on single members for jobs that the gateway left without an answer. */
const LOOKUPS_A_MINUTE = 300;
const LOOKUPS_A_CHECK = 200;

export interface Candidates {
  /** Those who are not known to have left, in the order in which they would be taken. */
  readonly userIds: readonly string[];
  /** How many are taken. The others stand in for any who have left. */
  readonly needed: number;
}

export interface Check<Payload> extends Candidates {
  /** Names the check within its guild. */
  readonly subject: string;
  /** Runs again with this payload, once the gateway has answered or the wait is over. */
  readonly job: Job<Payload>;
  readonly payload: Payload;
  readonly waitMs?: number;
}

/** With `unconfirmed`, Discord has not said, and the directory's word is all that there is. */
type Outcome = 'confirmed' | 'unconfirmed' | 'waiting';

/**
 * Brings the directory up to date about a few members, before something is paid or decided. It may
 * be behind by a downtime, a new session or the lack of the members intent.
 */
@Injectable()
export class MemberChecksService {
  private allowance = { minute: 0, left: 0 };

  constructor(
    private readonly sync: MemberSyncService,
    private readonly outbox: OutboxService,
    private readonly signals: SignalsService,
    private readonly clock: Clock,
  ) {}

  /** For a job. On `waiting`, the handler returns, and calls this again when it is run again. */
  async confirm<Payload>(ctx: GuildContext, check: Check<Payload>): Promise<Outcome> {
    const state = await inTransaction(ctx, (tx) => this.advance(tx, check));
    if (state !== 'unconfirmed') return state;
    const isConfirmed = await unlessRefused(
      async () =>
        (await this.sync.readShortList(ctx, 1)) ||
        (await this.lookUp(ctx, check, () => this.spendLookup())),
    );
    return isConfirmed ? 'confirmed' : 'unconfirmed';
  }

  /** For a person who is waiting: the gateway gets a second, and then the REST API is asked. */
  async confirmNow(ctx: GuildContext, candidates: Candidates): Promise<void> {
    if (candidates.userIds.length === 0) return;
    if ((await this.sync.isComplete(ctx)) && (await this.isAnsweredSoon(ctx, candidates))) return;
    await this.askAboutEach(ctx, candidates);
  }

  /**
   * One call for each, which also finds a leave whose event Discord never sent. Only for work that
   * does not come for many guilds at once. False if Discord did not answer for all.
   */
  askAboutEach(ctx: GuildContext, candidates: Candidates): Promise<boolean> {
    return unlessRefused(() => this.lookUp(ctx, candidates, () => true));
  }

  /** Asks when the gateway has frames to spare. Nothing waits for the answer. */
  async askAhead(ctx: GuildContext, subject: string, candidates: Candidates, by: Date) {
    await inTransaction(ctx, (tx) => this.ask(tx, subject, candidates, by, { isUrgent: false }));
  }

  private async advance<Payload>(tx: GuildContext, check: Check<Payload>): Promise<Outcome> {
    const { db, guildId } = tx;
    const { subject, job, payload, userIds, needed, waitMs = WAITS_MS } = check;
    const parts = await db.rows(sql<{ userIds: string[]; neededBy: Date; isAnswered: boolean }>`
      select to_json(user_ids::text[]) as user_ids, needed_by, answered_at is not null as is_answered
      from member_requests
      where guild_id = ${guildId} and subject = ${subject}
        and (answered_at is null or answered_at > ${this.clock.after(-ANSWER_KEEPS_MS)})
      for update`);
    const answered = new Set(parts.flatMap((part) => (part.isAnswered ? part.userIds : [])));
    const isConfirmed = userIds.slice(0, needed).every((userId) => answered.has(userId));
    const deadline = parts[0]?.neededBy ?? this.clock.after(waitMs);

    if (
      isConfirmed ||
      deadline <= this.clock.now() ||
      (await db.em.count(Guild, { guildId, leftAt: null })) === 0
    ) {
      await forget(tx, subject);
      return isConfirmed ? 'confirmed' : 'unconfirmed';
    }
    if (parts.every(({ isAnswered }) => isAnswered))
      await this.ask(tx, subject, check, deadline, { job: job.name, isUrgent: waitMs <= WAITS_MS });
    await this.outbox.add(tx, job, payload, { key: subject, dueAt: deadline });
    return 'waiting';
  }

  private async ask(
    tx: GuildContext,
    subject: string,
    { userIds, needed }: Candidates,
    neededBy: Date,
    { job, isUrgent }: { job?: string; isUrgent: boolean },
  ): Promise<void> {
    const now = this.clock.now();
    await forget(tx, subject);
    for (let part = 0; part * IDS_A_REQUEST < Math.min(needed, userIds.length); part += 1) {
      const ids = userIds.slice(part * IDS_A_REQUEST, (part + 1) * IDS_A_REQUEST);
      await tx.db.run(sql`
        insert into member_requests (guild_id, subject, part, user_ids, size, job, is_urgent,
          needed_by, created_at, due_at, changed_ids)
        values (${tx.guildId}, ${subject}, ${part}, ${idArray(ids)}, ${ids.length}, ${job ?? null},
          ${isUrgent}, ${neededBy}, ${now}, ${now}, '{}')
        on conflict do nothing`);
    }
    await this.signals.send(tx.db, MEMBER_REQUESTS_CHANGED, ['']);
  }

  private async isAnsweredSoon(ctx: GuildContext, candidates: Candidates): Promise<boolean> {
    // The gateway would not see a request that is not committed.
    if (ctx.db.isInTransaction) return false;
    const subject = `now:${newId()}`;
    await this.ask(ctx, subject, candidates, this.clock.after(PERSON_WAITS_MS), { isUrgent: true });
    try {
      for (const end = Date.now() + PERSON_WAITS_MS; Date.now() < end;) {
        await sleep(25);
        const open = await ctx.db.rows(sql<object>`
          select from member_requests
          where guild_id = ${ctx.guildId} and subject = ${subject} and answered_at is null`);
        if (open.length === 0) return true;
      }
      return false;
    } finally {
      await forget(ctx, subject);
    }
  }

  /** One call for each member. False if it stopped short. */
  private async lookUp(
    ctx: GuildContext,
    { userIds, needed }: Candidates,
    mayCall: () => boolean,
  ): Promise<boolean> {
    let present = 0;
    for (const [index, userId] of userIds.entries()) {
      if (present === needed) break;
      if (index === LOOKUPS_A_CHECK || !mayCall()) return false;
      if (await this.sync.refresh(ctx, userId)) present += 1;
    }
    return true;
  }

  private spendLookup(): boolean {
    const minute = Math.floor(this.clock.millis() / MINUTE);
    if (this.allowance.minute !== minute) this.allowance = { minute, left: LOOKUPS_A_MINUTE };
    this.allowance.left -= 1;
    return this.allowance.left >= 0;
  }
}

async function forget({ db, guildId }: GuildContext, subject: string): Promise<void> {
  await db.run(
    sql`delete from member_requests where guild_id = ${guildId} and subject = ${subject}`,
  );
}

function unlessRefused(ask: () => Promise<boolean>): Promise<boolean> {
  return ask().catch((error: unknown) => {
    if (!isOutage(error) && !isRejection(error)) throw error;
    return false;
  });
}
