import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  discordRefused,
  emptyBody,
  forbidden,
  GUILD,
  GUILD_LIMITS,
  type GuildContext,
  id,
  listOf,
  notFound,
  Operation,
  pageById,
  type PageQuery,
  pageQuery,
  text,
} from '../../../../platform/index.js';
import { botNotAllowed, notAMember } from '../../../core/guilds/index.js';
import { MAX_ROLE_REASON, MemberRolesService } from '../member-roles.service.js';
import { changeSchema, presentChange } from './role-change.schemas.js';
import { MAX_DELAY_MS, RoleChangesService } from '../role-changes.service.js';
import { changeEnded, changeRunning, membersUnknown, roleHeld } from '../roles.errors.js';

const assignmentSchema = z.object({ user_id: id, role_id: id }).meta({ id: 'RoleAssignment' });
const assignBody = z.strictObject({
  user_id: id,
  role_id: id,
  reason: text(MAX_ROLE_REASON).optional(),
});
const changeBody = z.strictObject({
  role_id: id,
  audience: z.enum(['everyone', 'voice', 'thread']),
  channel_id: id.optional().meta({
    description:
      'Narrows it to those who are in this voice channel or thread, or can see this text channel.',
  }),
  delay_ms: z
    .int()
    .min(0)
    .max(MAX_DELAY_MS)
    .optional()
    .meta({ description: 'Between members. 1000 for `everyone`, and else 0.' }),
  progress_channel_id: id.optional(),
});

const ASSIGNING = [forbidden, botNotAllowed, discordRefused];

@Controller(GUILD)
export class RolesController {
  constructor(
    private readonly roles: MemberRolesService,
    private readonly changes: RoleChangesService,
  ) {}

  @Post('role-assignments')
  @Operation({
    id: 'assignRole',
    summary: 'Give a member a role',
    access: 'write',
    ownTransactions: true,
    reply: assignmentSchema,
    refusals: [...ASSIGNING, notAMember, roleHeld],
  })
  async assign(
    @Ctx() ctx: GuildContext,
    @Body({ schema: assignBody }) { user_id, role_id, reason }: z.infer<typeof assignBody>,
  ) {
    await this.roles.add(ctx, user_id, role_id, reason);
    return { user_id, role_id };
  }

  @Post('role-changes')
  @Operation({
    id: 'startRoleChange',
    summary: 'Give a role to many members',
    limit: GUILD_LIMITS.bulkChanges,
    access: 'write',
    ownTransactions: true,
    forAdministrators: true,
    status: 202,
    reply: changeSchema,
    refusals: [...ASSIGNING, membersUnknown, changeRunning],
  })
  async start(
    @Ctx() ctx: GuildContext,
    @Body({ schema: changeBody }) body: z.infer<typeof changeBody>,
  ) {
    return presentChange(
      await this.changes.start(ctx, {
        roleId: body.role_id,
        kind: body.audience,
        channelId: body.channel_id,
        delayMs: body.delay_ms,
        progressChannelId: body.progress_channel_id,
      }),
    );
  }

  @Get('role-changes')
  @Operation({
    id: 'listRoleChanges',
    summary: 'List bulk role changes, newest first',
    access: 'read',
    reply: listOf('RoleChange', changeSchema),
  })
  list(@Ctx() ctx: GuildContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageById(query, (slice) => this.changes.list(ctx, slice), presentChange);
  }

  @Get('role-changes/:change_id')
  @Operation({
    id: 'getRoleChange',
    summary: "Read a bulk role change's progress",
    access: 'read',
    reply: changeSchema,
    refusals: [notFound],
  })
  async get(@Ctx() ctx: GuildContext, @Param('change_id', { schema: id }) changeId: string) {
    return presentChange(await this.changes.get(ctx, changeId));
  }

  @Post('role-changes/:change_id/cancellation')
  @Operation({
    id: 'cancelRoleChange',
    summary: 'Stop a bulk role change',
    access: 'write',
    reply: changeSchema,
    refusals: [notFound, changeEnded],
  })
  async cancel(
    @Ctx() ctx: GuildContext,
    @Param('change_id', { schema: id }) changeId: string,
    @Body({ schema: emptyBody }) _body: object,
  ) {
    return presentChange(await this.changes.cancel(ctx, changeId));
  }
}
