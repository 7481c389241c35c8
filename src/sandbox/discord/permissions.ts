import { ChannelType, PermissionFlagsBits as Can } from 'discord-api-types/v10';
import type { ChannelState, GuildState, MemberState, OverwriteState, RoleState } from './state.js';

const EVERYTHING = Object.values(Can).reduce((all, bit) => all | bit, 0n);
const NEEDS_SENDING = Can.AttachFiles | Can.EmbedLinks | Can.SendTTSMessages | Can.MentionEveryone;

export function isThread({ type }: ChannelState): boolean {
  return [
    ChannelType.AnnouncementThread,
    ChannelType.PublicThread,
    ChannelType.PrivateThread,
  ].includes(type);
}

function rolesOf(guild: GuildState, member: MemberState): RoleState[] {
  return [guild.id, ...member.roleIds].flatMap((id) => guild.roles.get(id) ?? []);
}

function overwritten(permissions: bigint, overwrites: readonly OverwriteState[]): bigint {
  const denied = overwrites.reduce((bits, { deny }) => bits | deny, 0n);
  const allowed = overwrites.reduce((bits, { allow }) => bits | allow, 0n);
  return (permissions & ~denied) | allowed;
}

/** Roles first, then the channel's overwrites for everyone, for roles and for the member. */
export function permissionsOf(
  guild: GuildState,
  member: MemberState,
  channel?: ChannelState,
): bigint {
  const base = rolesOf(guild, member).reduce((bits, { permissions }) => bits | permissions, 0n);
  if (guild.ownerId === member.user.id || base & Can.Administrator) return EVERYTHING;
  const kept = member.isTimedOut ? Can.ViewChannel | Can.ReadMessageHistory : EVERYTHING;
  if (!channel) return base & kept;

  const { overwrites } =
    (isThread(channel) ? guild.channels.get(channel.parentId ?? '') : undefined) ?? channel;
  const steps = [
    overwrites.filter(({ id }) => id === guild.id),
    overwrites.filter(({ id }) => member.roleIds.has(id)),
    overwrites.filter(({ id }) => id === member.user.id),
  ];
  const permissions = steps.reduce(overwritten, base) & kept;
  if (!(permissions & Can.ViewChannel)) return 0n;
  return permissions & sendPermission(channel) ? permissions : permissions & ~NEEDS_SENDING;
}

/** A private thread is open to its members and to those who manage threads. No permission shows it. */
export function isShutOutOfThread(
  { user }: MemberState,
  { type, memberIds }: ChannelState,
  permissions: bigint,
): boolean {
  if (type !== ChannelType.PrivateThread) return false;
  return !memberIds?.has(user.id) && !(permissions & Can.ManageThreads);
}

export function sendPermission(channel: ChannelState): bigint {
  return isThread(channel) ? Can.SendMessagesInThreads : Can.SendMessages;
}

function isAbove(role: RoleState, other: RoleState): boolean {
  return role.position === other.position
    ? BigInt(role.id) < BigInt(other.id)
    : role.position > other.position;
}

/** Whether the member's top role is strictly above the role. */
export function outranks(guild: GuildState, member: MemberState, role: RoleState): boolean {
  return rolesOf(guild, member).some((own) => isAbove(own, role));
}

/** Whether the member's top role is strictly above the other's. Nobody is above the owner. */
export function outranksMember(
  guild: GuildState,
  member: MemberState,
  other: MemberState,
): boolean {
  return (
    other.user.id !== guild.ownerId &&
    rolesOf(guild, other).every((role) => outranks(guild, member, role))
  );
}
