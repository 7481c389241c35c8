import {
  type APIGuild,
  GatewayDispatchEvents as Type,
  type GatewayDispatchPayload,
  type GatewayGuildCreateDispatchData,
  type GatewayMessageCreateDispatchData,
  type GatewayVoiceState,
  GuildFeature,
  GuildMFALevel,
  MessageType,
} from 'discord-api-types/v10';
import {
  channelOf,
  type GuildEvent,
  type GuildInfo,
  profileOf,
  roleOf,
  storable,
  type VoiceInfo,
} from '../platform/index.js';

/** One raw event as plain data, or nothing if it changes nothing. `at` is when it arrived. */
export function translate({ t, d }: GatewayDispatchPayload, at: number): GuildEvent | undefined {
  switch (t) {
    case Type.MessageCreate:
      return message(d, at);
    case Type.MessageDelete:
    case Type.MessageDeleteBulk:
      if (!d.guild_id) return undefined;
      return {
        kind: 'messages_deleted',
        guildId: d.guild_id,
        at,
        messageIds: 'ids' in d ? d.ids : [d.id],
      };
    case Type.MessageReactionAdd:
      if (!d.guild_id || !d.member || d.member.user.bot) return undefined;
      return {
        kind: 'reaction',
        guildId: d.guild_id,
        at,
        member: profileOf(d.member.user, d.member),
        channelId: d.channel_id,
        messageId: d.message_id,
        authorId: d.message_author_id,
      };
    case Type.VoiceStateUpdate:
      if (!d.guild_id) return undefined;
      return {
        kind: 'voice',
        guildId: d.guild_id,
        at,
        voice: voiceOf(d),
        member: d.member && profileOf(d.member.user, d.member),
      };
    case Type.InteractionCreate:
      if (!d.guild_id || !d.member) return undefined;
      return {
        kind: 'member_seen',
        guildId: d.guild_id,
        at,
        member: profileOf(d.member.user, d.member),
      };
    case Type.GuildMemberAdd:
      return { kind: 'member_joined', guildId: d.guild_id, at, member: profileOf(d.user, d) };
    case Type.GuildMemberUpdate:
      return { kind: 'member_seen', guildId: d.guild_id, at, member: profileOf(d.user, d) };
    case Type.GuildMemberRemove:
      return { kind: 'member_left', guildId: d.guild_id, at, userId: d.user.id };
    case Type.GuildMembersChunk:
      return {
        kind: 'member_chunk',
        guildId: d.guild_id,
        at,
        nonce: d.nonce ?? '',
        index: d.chunk_index,
        count: d.chunk_count,
        members: d.members.map((member) => profileOf(member.user, member)),
      };
    case Type.RateLimited:
      return {
        kind: 'member_request_limited',
        guildId: d.meta.guild_id,
        at,
        nonce: d.meta.nonce,
        retryAfterMs: Math.ceil(d.retry_after * 1000),
      };
    case Type.GuildCreate:
      return d.unavailable ? { kind: 'guild_outage', guildId: d.id, at } : snapshot(d, at);
    case Type.GuildUpdate:
      return { kind: 'guild_updated', guildId: d.id, at, guild: guildOf(d) };
    case Type.GuildDelete:
      return { kind: d.unavailable ? 'guild_outage' : 'guild_left', guildId: d.id, at };
    case Type.ChannelCreate:
    case Type.ChannelUpdate:
    case Type.ThreadCreate:
    case Type.ThreadUpdate:
      if (!d.guild_id) return undefined;
      return { kind: 'channels_saved', guildId: d.guild_id, at, channels: [channelOf(d)] };
    case Type.ThreadListSync:
      return {
        kind: 'channels_saved',
        guildId: d.guild_id,
        at,
        channels: d.threads.map(channelOf),
      };
    case Type.ChannelDelete:
    case Type.ThreadDelete:
      return d.guild_id
        ? { kind: 'channel_deleted', guildId: d.guild_id, at, channelId: d.id }
        : undefined;
    case Type.GuildRoleCreate:
    case Type.GuildRoleUpdate:
      return { kind: 'role_saved', guildId: d.guild_id, at, role: roleOf(d.role) };
    case Type.GuildRoleDelete:
      return { kind: 'role_deleted', guildId: d.guild_id, at, roleId: d.role_id };
    default:
      return undefined;
  }
}

/** Only what a person wrote. Join and boost notices also name a person as their author. */
function message(d: GatewayMessageCreateDispatchData, arrivedAt: number): GuildEvent | undefined {
  const isOrdinary = d.type === MessageType.Default || d.type === MessageType.Reply;
  if (!isOrdinary || !d.guild_id || !d.member || d.webhook_id) return undefined;
  if (d.author.bot || d.author.system) return undefined;
  return {
    kind: 'message',
    guildId: d.guild_id,
    at: Date.parse(d.timestamp) || arrivedAt,
    member: profileOf(d.author, d.member),
    channelId: d.channel_id,
    messageId: d.id,
  };
}

function guildOf(guild: APIGuild): GuildInfo {
  return {
    name: storable(guild.name),
    icon: guild.icon,
    ownerId: guild.owner_id,
    afkChannelId: guild.afk_channel_id,
    systemChannelId: guild.system_channel_id,
    hasServerTag: guild.features.includes(GuildFeature.GuildTags),
    requiresTwoFactor: guild.mfa_level === GuildMFALevel.Elevated,
  };
}

function snapshot(d: GatewayGuildCreateDispatchData, at: number): GuildEvent {
  return {
    kind: 'guild_available',
    guildId: d.id,
    at,
    guild: {
      ...guildOf(d),
      memberCount: d.member_count,
      channels: [...d.channels, ...d.threads].map(channelOf),
      roles: d.roles.map(roleOf),
      members: d.members.map((member) => profileOf(member.user, member)),
      voice: d.voice_states.map(voiceOf),
    },
  };
}

function voiceOf(state: Omit<GatewayVoiceState, 'guild_id'>): VoiceInfo {
  return {
    userId: state.user_id,
    channelId: state.channel_id,
    isMuted: state.mute || state.self_mute,
    isDeafened: state.deaf || state.self_deaf,
    isStreaming: state.self_stream ?? false,
  };
}
