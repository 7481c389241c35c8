import { Injectable } from '@nestjs/common';
import { type APITextChannel } from 'discord-api-types/v10';
import { sql } from 'kysely';
import {
  type ChannelInfo,
  channelOf,
  type Context,
  defineRefusal,
  DiscordApplicationService,
  forbidden,
  type GuildContext,
  guildNotFound,
  invalidRequest,
  isId,
  isOutage,
  isRejection,
  type MemberContext,
  On,
  POSTABLE_CHANNELS,
  prepared,
  rankedMemberOf,
  type Slice,
  type Tenant,
  tenantLookup,
} from '../../../platform/index.js';
import { auditReason } from './audit-reason.js';
import { Channel, Guild, Member, Role, VoiceState } from './guilds.entities.js';
import { channelPaths } from './intake/layout.store.js';
import { MemberSyncService } from './member-sync.service.js';
import { Authority, isPrivateThread, isThread } from './permissions.js';

export const notAPerson = defineRefusal('not_a_person', 'unprocessable', 'That is a bot');
export const notAMember = defineRefusal('not_a_member', 'unprocessable', 'Not a member');

const CHANNEL_ORDER = { position: 'asc', id: 'asc' } as const;

/** A guild's members, channels and roles, as the gateway last saw them. */
@Injectable()
export class GuildDirectoryService {
  constructor(
    private readonly application: DiscordApplicationService,
    private readonly sync: MemberSyncService,
  ) {}

  async guild({ db, guildId }: GuildContext): Promise<Guild> {
    const guild = await db.em.findOne(Guild, { guildId });
    if (!guild) throw guildNotFound('This server is not known here.');
    return guild;
  }

  /** Also one who has left. */
  member({ db, guildId }: GuildContext, userId: string): Promise<Member | null> {
    return db.em.findOne(Member, { guildId, userId });
  }

  async members(
    { db, guildId }: GuildContext,
    userIds: readonly string[],
  ): Promise<Map<string, Member>> {
    const members = await db.em.find(Member, { guildId, userId: [...userIds] });
    return new Map(members.map((member) => [member.userId, member]));
  }

  /** The people who are here now, or else exactly those whose ids are given. */
  search(
    { db, guildId }: GuildContext,
    { text, userIds }: { text?: string; userIds?: string[] },
    { limit, offset }: Slice,
  ): Promise<Member[]> {
    const part = { $ilike: `%${text?.replace(/[\\%_]/g, '\\$&') ?? ''}%` };
    const matches = [
      { displayName: part },
      { username: part },
      ...(text && isId(text) ? [{ userId: text }] : []),
    ];
    return db.em.find(
      Member,
      {
        guildId,
        ...(userIds ? { userId: userIds } : { leftAt: null, isBot: false }),
        ...(text && { $or: matches }),
      },
      { orderBy: { username: 'asc', userId: 'asc' }, limit, offset },
    );
  }

  /** Every channel and thread that still exists. */
  channels({ db, guildId }: GuildContext): Promise<Channel[]> {
    return db.em.find(Channel, { guildId, isDeleted: false }, { orderBy: CHANNEL_ORDER });
  }

  /** For showing to people: without the threads whose titles are not kept. */
  namedChannels(
    { db, guildId }: GuildContext,
    slice?: Slice,
    exceptIds: string[] = [],
  ): Promise<Channel[]> {
    return db.em.find(
      Channel,
      { guildId, isDeleted: false, name: { $ne: '' }, id: { $nin: exceptIds } },
      { orderBy: CHANNEL_ORDER, ...slice },
    );
  }

  async channel(ctx: GuildContext | MemberContext, id: string): Promise<Channel | null> {
    if ('channelId' in ctx && ctx.channelId === id) await this.admitThread(ctx);
    return ctx.db.em.findOne(Channel, { guildId: ctx.guildId, id, isDeleted: false });
  }

  /** Enters a channel that the bot has just made, so that it can be used before the gateway tells of it. */
  admitChannel(ctx: GuildContext, made: APITextChannel): Promise<void> {
    return this.admit(ctx, channelOf(made));
  }

  /** Enters the thread that a command was used in. The bot is in no private one that is news to it. */
  async admitThread(ctx: MemberContext): Promise<void> {
    const { channel } = ctx;
    if (channel && isThread(channel))
      await this.admit(ctx, { ...channel, isHidden: isPrivateThread(channel) });
  }

  private async admit({ db, guildId }: GuildContext, channel: ChannelInfo): Promise<void> {
    await db.run(sql`
      insert into channels
        (guild_id, id, type, name, parent_id, position, overwrites, is_hidden, is_locked, is_deleted)
      values (${guildId}, ${channel.id}, ${channel.type}, ${channel.name}, ${channel.parentId},
        ${channel.position}, ${JSON.stringify(channel.overwrites)}::jsonb, ${channel.isHidden},
        ${channel.isLocked}, false)
      on conflict do nothing`);
  }

  /** The channel whose overwrites apply: a thread has none of its own. */
  async permissionSource(ctx: GuildContext, channel: Channel): Promise<Channel> {
    if (!isThread(channel) || !channel.parentId) return channel;
    return (await this.channel(ctx, channel.parentId)) ?? channel;
  }

  /** Highest first. Among equal positions, the older role ranks higher. */
  roles({ db, guildId }: GuildContext, slice?: Slice): Promise<Role[]> {
    return db.em.find(Role, { guildId }, { orderBy: { position: 'desc', id: 'asc' }, ...slice });
  }

  voiceStates({ db, guildId }: GuildContext): Promise<VoiceState[]> {
    return db.em.find(VoiceState, { guildId });
  }

  /** Pass the roles if they are known more freshly than the directory knows them. */
  async authorityOf(
    ctx: GuildContext,
    userId: string,
    knownRoleIds?: readonly string[],
  ): Promise<Authority> {
    const roleIds = knownRoleIds ?? (await this.member(ctx, userId))?.roleIds ?? [];
    const isOwner = (await this.guild(ctx)).ownerId === userId;
    return new Authority({ guildId: ctx.guildId, userId, roleIds, isOwner }, await this.roles(ctx));
  }

  /** Of the person who acts, or whose key does. An interaction's roles are fresher than the stored. */
  async actorAuthority(ctx: GuildContext | MemberContext): Promise<Authority | undefined> {
    const id = rankedMemberOf(ctx.actor);
    if (!id) return undefined;
    return this.authorityOf(ctx, id, 'roleIds' in ctx ? ctx.roleIds : undefined);
  }

  botAuthority(ctx: GuildContext): Promise<Authority> {
    return this.authorityOf(ctx, this.application.botUserId);
  }

  /** For a message that the bot posts at someone's word, who must see the channel themselves. */
  async assertPostable(ctx: GuildContext, channelId: string, field = 'channel_id'): Promise<void> {
    const channel = await this.assertTakesMessages(ctx, channelId, field);
    if ('channelId' in ctx && ctx.channelId === channelId) return;
    const actor = await this.actorAuthority(ctx);
    if (actor && !actor.permissions(await this.permissionSource(ctx, channel)))
      throw forbidden(`${field}: you cannot see that channel yourself.`);
  }

  /** Refuses an id that is not one of this guild's channels that take messages. */
  async assertTakesMessages(
    ctx: GuildContext,
    channelId: string,
    field = 'channel_id',
  ): Promise<Channel> {
    const channel = await this.channel(ctx, channelId);
    const postable: readonly number[] = POSTABLE_CHANNELS;
    if (!channel) throw invalidRequest(`${field}: ${channelId} is not a channel of this server`);
    if (!postable.includes(channel.type))
      throw invalidRequest(`${field}: must be a channel that takes messages`);
    return channel;
  }

  /** Refuses an id that is not one of this guild's roles. `RankService` says who may hand it out. */
  async assertRole(ctx: GuildContext, id: string, field: string): Promise<Role> {
    const role = (await this.roles(ctx)).find((candidate) => candidate.id === id);
    if (!role) throw invalidRequest(`${field}: ${id} is not a role of this server`);
    return role;
  }

  /** The acting member's username, or their id if it is not known. */
  async actorName(ctx: GuildContext): Promise<string | null> {
    const { type, id } = ctx.actor;
    if (type !== 'member' || !id) return null;
    return (await this.member(ctx, id))?.username ?? id;
  }

  async auditReason(ctx: GuildContext, reason: string | null | undefined): Promise<string> {
    return auditReason(reason, ctx.actor.type, await this.actorName(ctx));
  }

  /** The channel, then its parent if it is a thread, then its category. */
  async pathOf(ctx: GuildContext, channelId: string): Promise<string[]> {
    return (
      (await channelPaths(ctx.db, new Map([[channelId, ctx.guildId]]))).get(channelId) ?? [
        channelId,
      ]
    );
  }

  /** Refuses a bot. Where the directory may not know everyone, Discord is asked. */
  async assertPerson(ctx: GuildContext, userId: string): Promise<void> {
    const look = () =>
      ctx.db.maybeOne(
        prepared(sql<Pick<Member, 'isBot'>>`
        select is_bot from members where guild_id = ${ctx.guildId} and user_id = ${userId}`),
      );
    let member = await look();
    if (!member && !(await this.sync.isComplete(ctx))) {
      await this.sync.refresh(ctx, userId).catch((error: unknown) => {
        if (!isRejection(error) && !isOutage(error)) throw error;
      });
      member = await look();
    }
    if (member?.isBot || userId === this.application.botUserId)
      throw notAPerson('Bots cannot take part. Pick a person.');
  }

  @On(tenantLookup)
  async tenants({ db }: Context, guildIds: string[]): Promise<Tenant[]> {
    const guilds = await db.em.find(Guild, { guildId: guildIds });
    return guilds.map(({ guildId, name, leftAt }) => ({ guildId, name, active: !leftAt }));
  }
}
