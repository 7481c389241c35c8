import { Injectable } from '@nestjs/common';
import {
  type APIThreadMember,
  ChannelType,
  PermissionFlagsBits as Can,
  Routes,
} from 'discord-api-types/v10';
import { sql } from 'kysely';
import {
  DiscordApplicationService,
  type GuildContext,
  GuildRestClient,
  idArray,
  invalidRequest,
} from '../../../platform/index.js';
import {
  Authority,
  type Channel,
  GuildDirectoryService,
  isThread,
  MEMBERS,
  MemberSyncService,
  refuseRejection,
  VisibilityService,
  VOICE_STATES,
} from '../../core/guilds/index.js';
import { membersUnknown } from './roles.errors.js';

export const VOICE_CHANNELS = [ChannelType.GuildVoice, ChannelType.GuildStageVoice] as const;
const MEMBERS_AT_ONCE = 5000;
const THREAD_PAGE = 100;

export interface Audience {
  /** `everyone` with a channel is whoever is connected to it, is in it, or can see it, by its kind. */
  readonly kind: 'everyone' | 'voice' | 'thread';
  readonly channelId?: string | undefined;
}

/** Works out whom a bulk change is for: the people in an audience who lack the role. */
@Injectable()
export class RoleAudiencesService {
  constructor(
    private readonly directory: GuildDirectoryService,
    private readonly sync: MemberSyncService,
    private readonly application: DiscordApplicationService,
    private readonly rest: GuildRestClient,
    private readonly visibility: VisibilityService,
  ) {}

  async lacking(
    ctx: GuildContext,
    roleId: string,
    { kind, channelId }: Audience,
  ): Promise<string[]> {
    const channel = channelId ? await this.directory.channel(ctx, channelId) : undefined;
    if (channel === null) throw invalidRequest('channel: is not a channel of this server');
    if (channel) await this.visibility.assertVisible(ctx, channel.id);

    const voiceTypes: readonly number[] = VOICE_CHANNELS;
    const isVoice = channel && voiceTypes.includes(channel.type);
    if (kind === 'voice' && channel && !isVoice)
      throw invalidRequest('channel: must be a voice channel');
    if (kind === 'thread' && !(channel && isThread(channel)))
      throw invalidRequest('This works in a thread only.');

    if (kind === 'voice' || isVoice) return this.inVoice(ctx, roleId, channelId);
    if (!this.application.hasMembersIntent)
      throw membersUnknown(
        'Discord lists members only to a bot that has the Server Members intent.',
      );
    if (channel && isThread(channel))
      return this.inThread(ctx, roleId, channel.id).catch(refuseRejection);
    if (!(await this.sync.completeNow(ctx)))
      throw membersUnknown('The member list is still being read. Try again shortly.');
    if (channel?.isHidden)
      throw membersUnknown('The bot cannot see that channel, or who else can.');
    return this.inGuild(ctx, roleId, channel);
  }

  private async inVoice(ctx: GuildContext, roleId: string, channelId?: string): Promise<string[]> {
    const { db, guildId } = ctx;
    const hidden = await this.visibility.hiddenFromActor(ctx);
    const rows = await db.rows(sql<{ userId: string }>`
      select user_id from ${VOICE_STATES} voice join ${MEMBERS} members using (guild_id, user_id)
      where guild_id = ${guildId} and not is_bot and ${roleId} <> all (role_ids)
        and channel_id <> all (${idArray(hidden)})
        ${channelId ? sql`and channel_id = ${channelId}` : sql``}`);
    return rows.map(({ userId }) => userId);
  }

  private async inThread(ctx: GuildContext, roleId: string, threadId: string): Promise<string[]> {
    const members: APIThreadMember[] = [];
    let page: APIThreadMember[];
    do {
      const after = members.at(-1)?.user_id ?? '0';
      page = await this.rest.get<APIThreadMember[]>(ctx, Routes.threadMembers(threadId), {
        query: new URLSearchParams({ with_member: 'true', limit: String(THREAD_PAGE), after }),
      });
      members.push(...page);
    } while (page.length === THREAD_PAGE);
    return members.flatMap(({ member }) =>
      member && !member.user.bot && !member.roles.includes(roleId) ? member.user.id : [],
    );
  }

  private async inGuild(ctx: GuildContext, roleId: string, channel?: Channel): Promise<string[]> {
    const { db, guildId } = ctx;
    const { ownerId } = await this.directory.guild(ctx);
    const roles = await this.directory.roles(ctx);
    const userIds: string[] = [];
    let page: { userId: string; roleIds: string[] }[] = [];
    do {
      page = await db.rows(sql<(typeof page)[number]>`
        select user_id, to_json(role_ids::text[]) as role_ids from ${MEMBERS} members
        where guild_id = ${guildId} and user_id > ${page.at(-1)?.userId ?? '0'}
          and left_at is null and not is_bot and ${roleId} <> all (role_ids)
        order by user_id limit ${MEMBERS_AT_ONCE}`);
      const sees = (member: (typeof page)[number]): boolean =>
        !channel ||
        Boolean(
          new Authority({ ...member, guildId, isOwner: member.userId === ownerId }, roles).has(
            Can.ViewChannel,
            channel,
          ),
        );
      userIds.push(...page.filter(sees).map(({ userId }) => userId));
    } while (page.length === MEMBERS_AT_ONCE);
    return userIds;
  }
}
