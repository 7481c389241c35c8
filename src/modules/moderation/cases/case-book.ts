import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  Events,
  type GuildContext,
  Hook,
  Hooks,
  inTransaction,
  newestFirst,
  notFound,
  olderThan,
  type Slice,
} from '../../../platform/index.js';
import { ModLog } from '../mod-log.js';
import { Case, type CaseDraft, type CaseStatus, type CaseType } from './case.entity.js';
import { caseEnded, caseOpened, caseUpdated, presentCase } from './case.schema.js';
import { caseEntry } from './case.views.js';

/** Runs in the case's transaction, while no other case of the guild can open or end. */
export const caseWritten = new Hook<[tx: GuildContext, record: Case]>();

export interface CaseFilter {
  readonly id?: string | undefined;
  readonly userId?: string | undefined;
  readonly types?: readonly CaseType[] | undefined;
  readonly status?: CaseStatus | undefined;
}

function matching({ guildId }: GuildContext, { id, userId, types, status }: CaseFilter) {
  return {
    guildId,
    ...(id && { id }),
    ...(userId && { userId }),
    ...(types && { type: [...types] }),
    ...(status && { status }),
  };
}

/** A guild's numbered cases. Each change is logged and published with it. */
@Injectable()
export class CaseBook {
  constructor(
    private readonly log: ModLog,
    private readonly events: Events,
    private readonly hooks: Hooks,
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

  /** One draft makes one case, however often it is handed in. */
  open(ctx: GuildContext, draft: CaseDraft, isNotified: boolean | null = null): Promise<Case> {
    return this.exclusively(ctx, async (tx) => {
      const earlier = await this.byRef(tx, draft.ref);
      if (earlier) return earlier;

      const status: CaseStatus = ['unban', 'unmute'].includes(draft.type) ? 'completed' : 'active';
      const record = await tx.db.one(sql<Case>`
        insert into moderation_cases (guild_id, id, ref, type, status, user_id, user_name, actor_type,
          actor_id, actor_name, reason, expires_at, is_notified, created_at)
        values (${tx.guildId},
          (select coalesce(max(id), 0) + 1 from moderation_cases where guild_id = ${tx.guildId}),
          ${draft.ref}, ${draft.type}, ${status}, ${draft.userId}, ${draft.userName},
          ${draft.actorType}, ${draft.actorId ?? null}, ${draft.actorName ?? null},
          ${draft.reason ?? null}, ${draft.expiresAt ?? null}, ${isNotified}, ${this.clock.now()})
        returning *`);
      await this.log.record(tx, 'case.opened', summaryOf(record), caseEntry(record));
      await this.events.publish(tx, caseOpened, presentCase(record));
      await this.hooks.run(caseWritten, tx, record);
      return record;
    });
  }

  /** Ends the matching cases that are still active. */
  end(ctx: GuildContext, filter: CaseFilter, status: CaseStatus): Promise<Case[]> {
    return this.exclusively(ctx, async (tx) => {
      const active = await tx.db.em.find(Case, matching(tx, { ...filter, status: 'active' }));
      const ended: Case[] = [];
      for (const { id } of active) {
        const record = await tx.db.one(sql<Case>`
          update moderation_cases
          set status = ${status}, ended_at = ${this.clock.now()},
            ended_by = ${tx.actor.type === 'member' ? tx.actor.id : null}
          where guild_id = ${tx.guildId} and id = ${id}
          returning *`);
        await this.log.record(tx, 'case.ended', summaryOf(record), caseEntry(record, status));
        await this.events.publish(tx, caseEnded, presentCase(record));
        ended.push(record);
      }
      return ended;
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
