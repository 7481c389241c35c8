import { Controller, Get, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  GUILD,
  type GuildContext,
  id,
  isId,
  listOf,
  notFound,
  Operation,
  pageByPosition,
  type PageQuery,
  pageQuery,
  text,
  timestamp,
} from '../../../../platform/index.js';
import { GuildDirectoryService } from '../guild-directory.service.js';
import type { Member } from '../guilds.entities.js';
import { VisibilityService } from '../visibility.service.js';

const guild = z
  .object({
    id,
    name: z.string(),
    icon: z.string().nullable(),
    owner_id: id,
    active: z
      .boolean()
      .meta({ description: 'False once the bot has been removed. The data stays.' }),
    available: z.boolean().meta({ description: "False during an outage on Discord's side." }),
    joined_at: timestamp,
  })
  .meta({ id: 'Guild' });

const member = z
  .object({
    user_id: id,
    username: z.string(),
    display_name: z.string(),
    avatar: z.string().nullable(),
    role_ids: z.array(id),
    bot: z.boolean(),
    boosting: z.boolean(),
    left_at: timestamp.nullable(),
  })
  .meta({ id: 'Member' });

const memberQuery = pageQuery.extend({
  query: text(100).optional().meta({ description: 'Part of a name, or a whole id.' }),
  user_ids: z
    .string()
    .max(2000)
    .refine((list) => list.split(',').every(isId), 'must be ids with commas between them')
    .optional()
    .meta({ description: 'Only these members, also those who have left. Comma-separated.' }),
});

function presentMember(found: Member): z.infer<typeof member> {
  return {
    user_id: found.userId,
    username: found.username,
    display_name: found.displayName,
    avatar: found.avatar ?? null,
    role_ids: found.roleIds,
    bot: found.isBot,
    boosting: found.isBoosting,
    left_at: found.leftAt?.toISOString() ?? null,
  };
}

const channelList = listOf(
  'Channel',
  z.object({
    id,
    type: z.int().meta({ description: "Discord's channel type." }),
    name: z.string(),
    parent_id: id.nullable(),
  }),
);
const roleList = listOf(
  'Role',
  z.object({ id, name: z.string(), position: z.int(), managed: z.boolean() }),
);

@Controller(GUILD)
export class GuildsController {
  constructor(
    private readonly directory: GuildDirectoryService,
    private readonly visibility: VisibilityService,
  ) {}

  @Get()
  @Operation({ id: 'getGuild', summary: 'Read the server', access: 'read', reply: guild })
  async get(@Ctx() ctx: GuildContext) {
    const found = await this.directory.guild(ctx);
    return {
      id: found.guildId,
      name: found.name,
      icon: found.icon ?? null,
      owner_id: found.ownerId,
      active: !found.leftAt,
      available: found.isAvailable,
      joined_at: found.joinedAt.toISOString(),
    };
  }

  @Get('members')
  @Operation({
    id: 'listMembers',
    summary: 'List or search the members, by name',
    access: 'read',
    reply: listOf('Member', member),
  })
  members(
    @Ctx() ctx: GuildContext,
    @Query({ schema: memberQuery }) query: z.infer<typeof memberQuery>,
  ) {
    const filter = { text: query.query, userIds: query.user_ids?.split(',') };
    return pageByPosition(
      query,
      (slice) => this.directory.search(ctx, filter, slice),
      presentMember,
    );
  }

  @Get('members/:user_id')
  @Operation({
    id: 'getMember',
    summary: 'Read a member',
    access: 'read',
    reply: member,
    refusals: [notFound],
  })
  async member(@Ctx() ctx: GuildContext, @Param('user_id', { schema: id }) userId: string) {
    const found = await this.directory.member(ctx, userId);
    if (!found) throw notFound('No such member has been seen in this server.');
    return presentMember(found);
  }

  @Get('channels')
  @Operation({
    id: 'listChannels',
    summary: 'List the channels and threads that the caller can see',
    access: 'read',
    reply: channelList,
  })
  async channels(@Ctx() ctx: GuildContext, @Query({ schema: pageQuery }) query: PageQuery) {
    const hidden = await this.visibility.hiddenFromActor(ctx);
    return pageByPosition(
      query,
      (slice) => this.directory.namedChannels(ctx, slice, hidden),
      (channel) => ({
        id: channel.id,
        type: channel.type,
        name: channel.name,
        parent_id: channel.parentId ?? null,
      }),
    );
  }

  @Get('roles')
  @Operation({
    id: 'listRoles',
    summary: 'List roles, highest first',
    access: 'read',
    reply: roleList,
  })
  roles(@Ctx() ctx: GuildContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageByPosition(
      query,
      (slice) => this.directory.roles(ctx, slice),
      (role) => ({
        id: role.id,
        name: role.name,
        position: role.position,
        managed: role.isManaged,
      }),
    );
  }
}
