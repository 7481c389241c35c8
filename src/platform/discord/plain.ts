import type { APIOverwrite, APIRole, APIUser } from 'discord-api-types/v10';
import { storable } from '../values/text.js';
import type { ChannelInfo, MemberProfile, RoleInfo } from './events.js';

/** Set on a channel that the bot may not view. */
const OBFUSCATED = 1 << 17;

interface RawMember {
  readonly nick?: string | null;
  readonly roles: readonly string[];
  readonly premium_since?: string | null;
  readonly joined_at?: string | null;
  readonly pending?: boolean;
  readonly communication_disabled_until?: string | null;
}

export function timeoutEndOf({ communication_disabled_until: until }: RawMember): Date | null {
  return until ? new Date(until) : null;
}

export function profileOf(user: APIUser, member: RawMember): MemberProfile {
  const tag = user.primary_guild;
  return {
    userId: user.id,
    username: storable(user.username),
    displayName: storable(member.nick ?? user.global_name ?? user.username),
    avatar: user.avatar,
    roleIds: member.roles,
    isBot: user.bot ?? false,
    isBoosting: Boolean(member.premium_since),
    isPending: member.pending ?? false,
    timedOutUntil: member.communication_disabled_until ?? null,
    joinedAt: member.joined_at ?? null,
    tagGuildId:
      tag === undefined ? undefined : tag?.identity_enabled ? tag.identity_guild_id : null,
  };
}

interface RawChannel {
  readonly id: string;
  readonly type: number;
  readonly name?: string | null;
  readonly parent_id?: string | null;
  readonly position?: number;
  readonly flags?: number;
  readonly thread_metadata?: { readonly archived: boolean; readonly locked?: boolean };
  readonly permission_overwrites?: readonly APIOverwrite[];
}

export function channelOf(channel: RawChannel): ChannelInfo {
  return {
    id: channel.id,
    type: channel.type,
    name: storable(channel.name ?? ''),
    parentId: channel.parent_id ?? null,
    position: channel.position ?? 0,
    overwrites: (channel.permission_overwrites ?? []).map(({ id, allow, deny }) => ({
      id,
      allow,
      deny,
    })),
    isHidden: ((channel.flags ?? 0) & OBFUSCATED) !== 0,
    isArchived: channel.thread_metadata?.archived ?? false,
    isLocked: channel.thread_metadata?.locked ?? false,
  };
}

export function roleOf({ id, name, position, permissions, managed }: APIRole): RoleInfo {
  return { id, name: storable(name), position, permissions, isManaged: managed };
}
