import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  AuditTrailService,
  Clock,
  createdAt,
  type GuildContext,
  inTransaction,
  newestFirst,
  newId,
  notFound,
  olderThan,
  type Slice,
} from '../../../../platform/index.js';
import type { Case } from '../cases/case.entities.js';
import { CasesService } from '../cases/cases.service.js';
import { MAX_NOTES } from '../limits.js';
import { tooManyNotes } from '../moderation.errors.js';
import type { Profile } from './member.views.js';
import { Note } from './note.entities.js';
import { longestOf, timeoutOf } from '../sanctions/timeouts.js';
import { SanctionTargetsService } from './sanction-targets.service.js';

/** What the staff has on file about a member. Only someone above them may change it. */
@Injectable()
export class MemberRecordsService {
  constructor(
    private readonly targets: SanctionTargetsService,
    private readonly cases: CasesService,
    private readonly audit: AuditTrailService,
    private readonly clock: Clock,
  ) {}

  async profile(ctx: GuildContext, userId: string): Promise<Profile> {
    const { userName, member } = await this.targets.find(ctx, userId);
    // Discord shows no timeout of someone who has left.
    const mutedUntil = new Date(
      member ? timeoutOf(member) : longestOf(await this.cases.active(ctx, userId, ['mute'])),
    );
    return {
      userId,
      userName,
      isMember: member !== undefined,
      createdAt: createdAt(userId),
      joinedAt: member?.joined_at ? new Date(member.joined_at) : null,
      mutedUntil: mutedUntil > this.clock.now() ? mutedUntil : null,
      roleIds: member?.roles ?? [],
      notes: await this.countNotes(ctx, userId),
      cases: await ctx.db.rows(sql<Profile['cases'][number]>`
        select type, count(*)::integer as total,
          (count(*) filter (where status = 'active'))::integer as active
        from moderation_cases where guild_id = ${ctx.guildId} and user_id = ${userId}
        group by type order by type`),
    };
  }

  async setReason(ctx: GuildContext, caseId: string, reason: string): Promise<Case> {
    await this.targets.below(ctx, (await this.cases.get(ctx, caseId)).userId);
    return this.cases.setReason(ctx, caseId, reason);
  }

  notes({ db, guildId }: GuildContext, userId: string | undefined, slice: Slice): Promise<Note[]> {
    return db.em.find(
      Note,
      { guildId, ...(userId && { userId }), ...olderThan(slice) },
      newestFirst(slice),
    );
  }

  countNotes({ db, guildId }: GuildContext, userId: string): Promise<number> {
    return db.em.count(Note, { guildId, userId });
  }

  async addNote(ctx: GuildContext, userId: string, text: string): Promise<Note> {
    const { userName } = await this.targets.below(ctx, userId);
    return inTransaction(ctx, async (tx) => {
      await tx.db.lock(`moderation_notes:${tx.guildId}:${userId}`);
      if ((await this.countNotes(tx, userId)) >= MAX_NOTES)
        throw tooManyNotes(
          `${userName} has ${MAX_NOTES} notes, which is the limit. Remove one first.`,
        );
      const authorId = tx.actor.type === 'member' ? tx.actor.id : null;
      const note = {
        guildId: tx.guildId,
        id: newId(),
        userId,
        authorId,
        text,
        createdAt: this.clock.now(),
      };
      await tx.db.em.insert(Note, note);
      await this.audit.record(tx, 'note.added', { note_id: note.id, user_id: userId });
      return note;
    });
  }

  async removeNote(ctx: GuildContext, id: string): Promise<Note> {
    const where = { guildId: ctx.guildId, id };
    const note = await ctx.db.em.findOne(Note, where);
    if (!note) throw notFound('There is no such note.');
    await this.targets.below(ctx, note.userId);
    await inTransaction(ctx, async (tx) => {
      if (await tx.db.em.nativeDelete(Note, where))
        await this.audit.record(tx, 'note.removed', { note_id: id, user_id: note.userId });
    });
    return note;
  }
}
