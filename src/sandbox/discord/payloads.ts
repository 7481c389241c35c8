import { ChannelType, PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { isShutOutOfThread, isThread, permissionsOf } from './permissions.js';
import type { ChannelState, GuildState, MemberState, RoleState, UserState } from './state.js';

const OBFUSCATED = 1 << 17;

export function userPayload({ id, username, globalName, avatar, isBot, tagGuildId }: UserState) {
  const tag = tagGuildId && {
    identity_guild_id: tagGuildId,
    identity_enabled: true,
    tag: 'TAG',
    badge: null,
  };
  return {
    id,
    username,
    discriminator: '0',
    global_name: globalName,
    avatar,
    primary_guild: tag,
    ...(isBot && { bot: true }),
  };
}

/** A bot's `mfa_enabled` is that of its application's owner. */
export function ownUserPayload(discord: { bot: UserState; ownerHasTwoFactor: boolean }) {
  return { ...userPayload(discord.bot), mfa_enabled: discord.ownerHasTwoFactor };
}

/** As it comes inside a message, without its user. */
export function bareMemberPayload(member: MemberState) {
  return {
    nick: member.nick,
    avatar: null,
    roles: [...member.roleIds],
    joined_at: member.joinedAt,
    premium_since: member.boostingSince,
    communication_disabled_until: member.timedOutUntil,
    deaf: false,
    mute: false,
    flags: 0,
    pending: member.pending,
  };
}

export function memberPayload(member: MemberState) {
  return { ...bareMemberPayload(member), user: userPayload(member.user) };
}

export function rolePayload({ id, name, position, permissions, managed }: RoleState) {
  return {
    id,
    name,
    position,
    permissions: String(permissions),
    managed,
    color: 0,
    hoist: false,
    mentionable: false,
    flags: 0,
  };
}

export function channelPayload(guild: GuildState, channel: ChannelState) {
  const { id, type, name, parentId } = channel;
  const shared = {
    id,
    type,
    name,
    guild_id: guild.id,
    parent_id: parentId,
    flags: 0,
    rate_limit_per_user: channel.slowmodeSeconds ?? 0,
  };
  if (isThread(channel))
    return {
      ...shared,
      thread_metadata: {
        archived: channel.isArchived ?? false,
        locked: channel.isLocked ?? false,
        auto_archive_duration: 1440,
      },
    };
  return {
    ...shared,
    topic: channel.topic ?? null,
    position: [...guild.channels.keys()].indexOf(id),
    permission_overwrites: channel.overwrites.map((overwrite) => ({
      ...overwrite,
      allow: String(overwrite.allow),
      deny: String(overwrite.deny),
    })),
  };
}

export function canView(guild: GuildState, member: MemberState, channel: ChannelState): boolean {
  const permissions = permissionsOf(guild, member, channel);
  if (isShutOutOfThread(member, channel, permissions)) return false;
  if (permissions & Can.ViewChannel) return true;
  const children = channel.type === ChannelType.GuildCategory ? [...guild.channels.values()] : [];
  return children.some((child) => child.parentId === channel.id && canView(guild, member, child));
}

/** A channel that the bot cannot view still arrives, with stand-ins for its name and overwrites. */
export function gatewayChannelPayload(guild: GuildState, bot: MemberState, channel: ChannelState) {
  if (canView(guild, bot, channel)) return channelPayload(guild, channel);
  const overwrites = [{ id: guild.id, type: 0 as const, allow: 0n, deny: Can.ViewChannel }];
  return {
    ...channelPayload(guild, { ...channel, name: '___hidden___', overwrites }),
    flags: OBFUSCATED,
  };
}

export function voicePayload({ user, voice }: MemberState) {
  return {
    channel_id: voice?.channelId ?? null,
    user_id: user.id,
    session_id: `voice-${user.id}`,
    deaf: false,
    mute: false,
    self_deaf: voice?.deafened ?? false,
    self_mute: Boolean(voice?.muted) || Boolean(voice?.deafened),
    ...(voice?.streaming && { self_stream: true }),
    self_video: false,
    suppress: voice?.suppress ?? false,
    request_to_speak_timestamp: null,
  };
}

export function guildPayload(guild: GuildState) {
  return {
    id: guild.id,
    name: guild.name,
    icon: null,
    owner_id: guild.ownerId,
    afk_channel_id: guild.afkChannelId,
    afk_timeout: 300,
    system_channel_id: guild.systemChannelId,
    features: guild.features,
    mfa_level: guild.mfaLevel,
    preferred_locale: 'en-US',
    roles: [...guild.roles.values()].map(rolePayload),
    emojis: [],
    stickers: [],
  };
}

/** Without the presences intent, it lists only the bot and the people in voice. */
export function guildCreatePayload(guild: GuildState, bot: MemberState) {
  const channels = [...guild.channels.values()];
  const inVoice = [...guild.members.values()].filter(({ voice }) => voice);
  return {
    ...guildPayload(guild),
    joined_at: bot.joinedAt,
    large: guild.members.size > 50,
    unavailable: false,
    member_count: guild.members.size,
    members: [...new Set([bot, ...inVoice])].map(memberPayload),
    voice_states: inVoice.map(voicePayload),
    channels: channels
      .filter((channel) => !isThread(channel))
      .map((channel) => gatewayChannelPayload(guild, bot, channel)),
    threads: channels
      .filter((channel) => isThread(channel) && !channel.isArchived && canView(guild, bot, channel))
      .map((thread) => channelPayload(guild, thread)),
    presences: [],
    stage_instances: [],
    guild_scheduled_events: [],
    soundboard_sounds: [],
  };
}
