import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  forbidden,
  GUILD,
  type GuildContext,
  id,
  listOf,
  Operation,
  pageById,
  pageQuery,
  text,
  timestamp,
} from '../../../../platform/index.js';
import { botNotAllowed, notAMember, notAPerson } from '../../../core/guilds/index.js';
import { CASE_TYPES } from '../cases/case.entities.js';
import { MAX_NOTE } from '../limits.js';
import type { StaffChange } from '../members/member.views.js';
import type { Note } from '../members/note.entities.js';
import { MemberRecordsService } from '../members/member-records.service.js';
import { StaffService, STAFF_LEVELS } from '../members/staff.service.js';
import { notStaff, staffRolesMissing, tooManyNotes } from '../moderation.errors.js';
import { ON_A_MEMBER, WRITE } from './refusals.js';

const noteQuery = pageQuery.extend({ user_id: id.optional() });
const noteBody = z.strictObject({ user_id: id, text: text(MAX_NOTE) });
const recruitBody = z.strictObject({
  user_id: id,
  level: z.enum(STAFF_LEVELS),
  role_id: id.optional().meta({ description: "One of the level's roles. Its first by default." }),
});

const noteSchema = z
  .object({ id, user_id: id, author_id: id.nullable(), text: z.string(), created_at: timestamp })
  .meta({ id: 'ModerationNote' });
const profileSchema = z
  .object({
    user_id: id,
    user_name: z.string(),
    in_guild: z.boolean(),
    created_at: timestamp,
    joined_at: timestamp.nullable(),
    muted_until: timestamp.nullable(),
    role_ids: z.array(id),
    cases: z.array(z.object({ type: z.enum(CASE_TYPES), total: z.int(), active: z.int() })),
    notes: z.int(),
  })
  .meta({ id: 'ModerationProfile' });
const changeSchema = z
  .object({ user_id: id, given_role_ids: z.array(id), taken_role_ids: z.array(id) })
  .meta({ id: 'StaffChange' });

const ON_STAFF = [...ON_A_MEMBER, notAMember, staffRolesMissing, botNotAllowed, forbidden];

function presentNote(note: Note): z.input<typeof noteSchema> {
  return {
    id: note.id,
    user_id: note.userId,
    author_id: note.authorId ?? null,
    text: note.text,
    created_at: note.createdAt.toISOString(),
  };
}

function presentChange({ userId, given, taken }: StaffChange): z.input<typeof changeSchema> {
  return { user_id: userId, given_role_ids: given, taken_role_ids: taken };
}

@Controller(`${GUILD}/moderation`)
export class MembersController {
  constructor(
    private readonly records: MemberRecordsService,
    private readonly staff: StaffService,
  ) {}

  @Get('members/:user_id')
  @Operation({
    id: 'getModerationProfile',
    summary: "Read someone's dates, roles and record",
    access: 'read',
    reply: profileSchema,
    refusals: ON_A_MEMBER,
  })
  async profile(@Ctx() ctx: GuildContext, @Param('user_id', { schema: id }) userId: string) {
    const profile = await this.records.profile(ctx, userId);
    return {
      user_id: userId,
      user_name: profile.userName,
      in_guild: profile.isMember,
      created_at: profile.createdAt.toISOString(),
      joined_at: profile.joinedAt?.toISOString() ?? null,
      muted_until: profile.mutedUntil?.toISOString() ?? null,
      role_ids: [...profile.roleIds],
      cases: profile.cases,
      notes: profile.notes,
    };
  }

  @Get('notes')
  @Operation({
    id: 'listNotes',
    summary: "List the staff's notes, newest first",
    access: 'read',
    evenWhenOff: true,
    reply: listOf('ModerationNote', noteSchema),
  })
  notes(@Ctx() ctx: GuildContext, @Query({ schema: noteQuery }) query: z.infer<typeof noteQuery>) {
    return pageById(query, (slice) => this.records.notes(ctx, query.user_id, slice), presentNote);
  }

  @Post('notes')
  @Operation({
    ...WRITE,
    id: 'addNote',
    summary: 'Write a note on a member',
    status: 201,
    reply: noteSchema,
    refusals: [...ON_A_MEMBER, tooManyNotes],
  })
  async addNote(
    @Ctx() ctx: GuildContext,
    @Body({ schema: noteBody }) body: z.infer<typeof noteBody>,
  ) {
    return presentNote(await this.records.addNote(ctx, body.user_id, body.text));
  }

  @Delete('notes/:note_id')
  @Operation({
    id: 'removeNote',
    summary: 'Delete a note',
    access: 'write',
    status: 204,
    refusals: ON_A_MEMBER,
  })
  async removeNote(@Ctx() ctx: GuildContext, @Param('note_id', { schema: id }) noteId: string) {
    await this.records.removeNote(ctx, noteId);
  }

  @Post('staff')
  @Operation({
    ...WRITE,
    id: 'recruitStaff',
    summary: 'Bring a member onto the staff',
    reply: changeSchema,
    refusals: [...ON_STAFF, notAPerson],
  })
  async recruit(
    @Ctx() ctx: GuildContext,
    @Body({ schema: recruitBody }) body: z.infer<typeof recruitBody>,
  ) {
    return presentChange(await this.staff.recruit(ctx, body.user_id, body.level, body.role_id));
  }

  @Delete('staff/:user_id')
  @Operation({
    id: 'retireStaff',
    summary: "Swap a member's staff roles for the retired staff role",
    access: 'write',
    reply: changeSchema,
    refusals: [...ON_STAFF, notStaff],
  })
  async fire(@Ctx() ctx: GuildContext, @Param('user_id', { schema: id }) userId: string) {
    return presentChange(await this.staff.fire(ctx, userId));
  }
}
