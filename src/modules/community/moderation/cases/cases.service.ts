import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  EventsService,
  type GuildContext,
  Hook,
  HooksService,
  inTransaction,
  newestFirst,
  notFound,
  olderThan,
  type Slice,
} from '../../../../platform/index.js';
import { ModLogService } from '../mod-log.service.js';
import {
  Case,
  type CaseDraft,
  type CaseStatus,
  type CaseType,
  IN_DISCORD,
} from './case.entities.js';
import { caseEnded, caseOpened, caseUpdated, presentCase } from './case.schemas.js';
import { authorOf, caseEntry } from './case.views.js';

/** Runs in the case's transaction, while no other case of the guild can open or end. */
export const caseWritten = new Hook<[tx: GuildContext, record: Case]>();

export interface CaseFilter {
  readonly id?: string | undefined;
  readonly userId?: string | undefined;
  readonly types?: readonly CaseType[] | undefined;
  readonly status?: CaseStatus | undefined;
  /** Only those that run out at this time or sooner. */
  readonly endsBy?: Date | undefined;
}

interface Ending {
  /** The `ref` of the case that takes their place. */
  readonly replacedBy?: string | undefined;
  readonly awaitsReturn?: boolean;
  /** Someone ended it in Discord, and not through the bot. */
  readonly isByHand?: boolean;
}

function matching({ guildId }: GuildContext, { id, userId, types, status, endsBy }: CaseFilter) {
  return {
    guildId,
    ...(id && { id }),
    ...(userId && { userId }),
    ...(types && { type: [...types] }),
    ...(status && { status }),
    ...(endsBy && { expiresAt: { $lte: endsBy } }),
  };
}

/** A guild's numbered cases. Each change is logged and published with it. */
@Injectable()
export class CasesService {
  constructor(
    private readonly log: ModLogService,
    private readonly events: EventsService,
    private readonly hooks: HooksService,
    private readonly clock: Clock,
  ) {}

  async get({ db, guildId }: GuildContext, id: string): Promise<Case> {
    const record = await db.em.findOne(Case, { guildId, id });
    if (!record) throw notFound(`There is no case #${id}.`);
    return record;
  }

  byRef({ db, guildId }: GuildContext, ref: string): Promise<Case | null> {
    return db.em.findOne(Case, { guildId, ref });
  }

  list(ctx: GuildContext, filter: CaseFilter, slice: Slice): Promise<Case[]> {
    return ctx.db.em.find(
      Case,
      { ...matching(ctx, filter), ...olderThan(slice) },
      newestFirst(slice),
    );
  }

  count(ctx: GuildContext, filter: CaseFilter): Promise<number> {
    return ctx.db.em.count(Case, matching(ctx, filter));
  }

  active(ctx: GuildContext, userId: string, types: readonly CaseType[]): Promise<Case[]> {
    return ctx.db.em.find(Case, matching(ctx, { userId, types, status: 'active' }));
  }

  awaitingReturn({ db, guildId }: GuildContext, userId: string): Promise<Case[]> {
    return db.em.find(Case, { guildId, userId, awaitsReturn: true }, { orderBy: { id: 'asc' } });
  }

  /** Whether what Discord said of the member at that time may be out of date. */
  async hasChangedSince({ db, guildId }: GuildContext, userId: string, at: Date): Promise<boolean> {
    const since = { $gte: at };
    const where = { guildId, userId, $or: [{ createdAt: since }, { endedAt: since }] };
    return (await db.em.count(Case, where)) > 0;
  }

  /** One draft makes one case, however often it is handed in. */
  open(
    ctx: GuildContext,
    draft: CaseDraft,
    {
      isNotified = null,
      awaitsReturn = false,
    }: Partial<Pick<Case, 'isNotified' | 'awaitsReturn'>> = {},
  ): Promise<Case> {
    return this.exclusively(ctx, async (tx) => {
      const earlier = await this.byRef(tx, draft.ref);
      if (earlier) return earlier;

      const status: CaseStatus = ['unban', 'unmute'].includes(draft.type) ? 'completed' : 'active';
      const record = await tx.db.one(sql<Case>`
        insert into moderation_cases (guild_id, id, ref, type, status, user_id, user_name, actor_type,
          actor_id, actor_name, reason, expires_at, earlier_timeout, is_notified, awaits_return,
          created_at)
        values (${tx.guildId},
          (select coalesce(max(id), 0) + 1 from moderation_cases where guild_id = ${tx.guildId}),
          ${draft.ref}, ${draft.type}, ${status}, ${draft.userId}, ${draft.userName},
          ${draft.actorType}, ${draft.actorId ?? null}, ${draft.actorName ?? null},
          ${draft.reason ?? null}, ${draft.expiresAt ?? null}, ${draft.earlierTimeout ?? null},
          ${isNotified}, ${awaitsReturn}, ${this.clock.now()})
        returning *`);
      await this.log.record(
        tx,
        'case.opened',
        summaryOf(record),
        caseEntry(record),
        authorOf(record),
      );
      await this.events.publish(tx, caseOpened, presentCase(record));
      await this.hooks.run(caseWritten, tx, record);
      return record;
    });
  }

  /** Ends the matching cases that are still active. */
  end(
    ctx: GuildContext,
    filter: CaseFilter,
    status: CaseStatus,
    ending: Ending = {},
  ): Promise<Case[]> {
    const { replacedBy = null, awaitsReturn = false, isByHand = false } = ending;
    return this.exclusively(ctx, async (tx) => {
      const active = await tx.db.em.find(Case, matching(tx, { ...filter, status: 'active' }));
      const ended: Case[] = [];
      for (const { id } of active) {
        const record = await tx.db.one(sql<Case>`
          update moderation_cases
          set status = ${status}, ended_at = ${this.clock.now()},
            ended_by = ${tx.actor.type === 'member' && !isByHand ? tx.actor.id : null},
            replaced_by = ${replacedBy},
            awaits_return = ${awaitsReturn} or (awaits_return and ${replacedBy !== null})
          where guild_id = ${tx.guildId} and id = ${id}
          returning *`);
        await this.log.record(
          tx,
          'case.ended',
          summaryOf(record),
          caseEntry(record, status),
          isByHand ? IN_DISCORD.actorName : undefined,
        );
        await this.events.publish(tx, caseEnded, presentCase(record));
        ended.push(record);
      }
      return ended;
    });
  }

  /** Makes the cases that this one replaced active again, if they have time left. */
  reinstate(ctx: GuildContext, { userId, ref }: Case): Promise<Case[]> {
    return this.exclusively(ctx, async (tx) => {
      const records = await tx.db.rows(sql<Case>`
        update moderation_cases
        set status = 'active', ended_at = null, ended_by = null, replaced_by = null
        where guild_id = ${tx.guildId} and user_id = ${userId} and replaced_by = ${ref}
          and expires_at > ${this.clock.now()}
        returning *`);
      for (const record of records) {
        const entry = caseEntry(record, 'is active again');
        await this.log.record(tx, 'case.updated', summaryOf(record), entry);
        await this.events.publish(tx, caseUpdated, presentCase(record));
      }
      return records;
    });
  }

  setReason(ctx: GuildContext, id: string, reason: string): Promise<Case> {
    return this.exclusively(ctx, async (tx) => {
      const before = await this.get(tx, id);
      const record = { ...before, reason };
      const details = { ...summaryOf(record), from: before.reason ?? null, to: reason };
      await tx.db.em.nativeUpdate(Case, { guildId: tx.guildId, id }, { reason });
      await this.log.record(tx, 'case.updated', details, caseEntry(record, 'has a new reason'));
      await this.events.publish(tx, caseUpdated, presentCase(record));
      return record;
    });
  }

  /** The guild's writes take turns, which is what keeps the numbers free of gaps. */
  exclusively<T>(ctx: GuildContext, work: (tx: GuildContext) => Promise<T>): Promise<T> {
    return inTransaction(ctx, async (tx) => {
      await tx.db.lock(`moderation_cases:${tx.guildId}`);
      return work(tx);
    });
  }
}

function summaryOf({ id, type, status, userId }: Case): Record<string, unknown> {
  return { case_id: id, type, status, user_id: userId };
}
