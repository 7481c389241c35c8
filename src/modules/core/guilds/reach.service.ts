import { Injectable } from '@nestjs/common';
import { RESTJSONErrorCodes as Code } from 'discord-api-types/v10';
import { sql } from 'kysely';
import {
  DiscordApplicationService,
  type GuildContext,
  type MemberContext,
  type Need,
  type Obstacle,
  obstacleLookup,
  On,
  prepared,
  requiresTwoFactor,
  subjectLookup,
  type SystemContext,
  threadLookup,
  idArray,
} from '../../../platform/index.js';
import { GuildDirectoryService } from './guild-directory.service.js';
import type { Channel, Role } from './guilds.entities.js';
import { Authority, isThread, THREADS } from './permissions.js';
import { channelLabel, obstacleTo, roleLabel, type Surroundings } from './reach.js';

interface Facts {
  readonly isRemoved: boolean;
  readonly botRoleIds: string[] | null;
  /** The bot's own, and the one that is asked about. Highest first. */
  readonly roles: Role[];
  readonly deletedRoleName: string | null;
  /** The one that is asked about, and its parent. */
  readonly channels: Channel[];
}

/** Works out from the directory what the bot can and cannot do, so that Discord need not be asked. */
@Injectable()
export class ReachService {
  constructor(
    private readonly directory: GuildDirectoryService,
    private readonly application: DiscordApplicationService,
  ) {}

  @On(obstacleLookup)
  async obstacle(ctx: GuildContext | MemberContext, need: Need): Promise<Obstacle | undefined> {
    const facts = await this.facts(ctx, need);
    if (!facts || facts.isRemoved) {
      return {
        key: 'bot_removed',
        code: 'bot_removed',
        message: 'The bot is not in this server.',
        fix: 'Invite it again.',
        need,
        discordCode: Code.MissingAccess,
      };
    }
    return obstacleTo(need, this.surroundings(ctx, need, facts));
  }

  @On(subjectLookup)
  async subject(ctx: GuildContext, need: Need): Promise<string> {
    const facts = await this.facts(ctx, need);
    const known = facts && this.surroundings(ctx, need, facts);
    if (need.roleId) return roleLabel(known?.role?.name ?? known?.deletedRoleName);
    if (need.channelId) return channelLabel(known?.channel);
    if (!need.userId) return 'this server';
    return (await this.directory.member(ctx, need.userId))?.username ?? 'a member';
  }

  @On(threadLookup)
  async threads(
    { db }: SystemContext,
    guildIds: readonly string[],
    channelIds: readonly string[],
  ): Promise<string[]> {
    const threads = await db.rows(sql<{ id: string }>`
      select id from channels
      where guild_id = any (${idArray(guildIds)}) and parent_id = any (${idArray(channelIds)})
        and type = any (${THREADS}) and not is_deleted`);
    return threads.map(({ id }) => id);
  }

  @On(requiresTwoFactor)
  async requiresTwoFactor(ctx: GuildContext): Promise<boolean> {
    return (await this.directory.guild(ctx)).requiresTwoFactor;
  }

  private surroundings(ctx: GuildContext | MemberContext, need: Need, facts: Facts): Surroundings {
    const { roles, channels, botRoleIds } = facts;
    const bot = { guildId: ctx.guildId, userId: this.application.botUserId, isOwner: false };
    const channel = channels.find(({ id }) => id === need.channelId);
    const isHere = 'channelId' in ctx && ctx.channelId === need.channelId;
    return {
      bot: new Authority({ ...bot, roleIds: botRoleIds ?? [] }, roles),
      role: roles.find(({ id }) => id === need.roleId),
      deletedRoleName: facts.deletedRoleName ?? undefined,
      channel,
      parent: channels.find(({ id }) => channel && isThread(channel) && id === channel.parentId),
      toldPermissions: isHere ? ctx.botPermissions : undefined,
    };
  }

  private async facts(ctx: GuildContext | MemberContext, need: Need): Promise<Facts | undefined> {
    const { roleId = null, channelId = null } = need;
    if ('channelId' in ctx && ctx.channelId === channelId) await this.directory.admitThread(ctx);
    return ctx.db.maybeOne(
      prepared(sql<Facts>`
        select guilds.left_at is not null as is_removed, bot.role_ids as bot_role_ids,
          array(
            select json_build_object(
              'id', id::text, 'name', name, 'permissions', permissions, 'isManaged', is_managed)
            from roles
            where guild_id = guilds.guild_id
              and id = any (bot.role_ids || guilds.guild_id || ${roleId}::bigint)
            order by position desc, id) as roles,
          (select name from deleted_roles
            where guild_id = guilds.guild_id and id = ${roleId}::bigint) as deleted_role_name,
          array(
            select json_build_object(
              'id', id::text, 'type', type, 'name', name, 'parentId', parent_id::text,
              'overwrites', overwrites, 'isHidden', is_hidden, 'isDeleted', is_deleted,
              'isArchived', is_archived, 'isLocked', is_locked)
            from channels
            where guild_id = guilds.guild_id and id in (${channelId}::bigint, (
              select parent_id from channels
              where guild_id = guilds.guild_id and id = ${channelId}::bigint))) as channels
        from guilds
        left join members bot
          on bot.guild_id = guilds.guild_id and bot.user_id = ${this.application.botUserId}
        where guilds.guild_id = ${ctx.guildId}`),
    );
  }
}
