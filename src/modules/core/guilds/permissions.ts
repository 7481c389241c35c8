import { ChannelType, PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { PermissionsBitField } from 'discord.js';
import type { Channel, Role } from './guilds.entities.js';

const PRIVATE_THREAD: number = ChannelType.PrivateThread;
export const THREADS: readonly number[] = [
  ChannelType.AnnouncementThread,
  ChannelType.PublicThread,
  ChannelType.PrivateThread,
];

export function isThread({ type }: Pick<Channel, 'type'>): boolean {
  return THREADS.includes(type);
}

export function isPrivateThread({ type }: Pick<Channel, 'type'>): boolean {
  return type === PRIVATE_THREAD;
}

/** What one member may do, worked out from the directory by Discord's rules. */
export class Authority {
  private readonly held: readonly Role[];

  /** `roles` is every role of the guild, highest first. */
  constructor(
    private readonly member: {
      guildId: string;
      userId: string;
      roleIds: readonly string[];
      isOwner: boolean;
    },
    private readonly roles: readonly Role[],
  ) {
    this.held = roles.filter(({ id }) => id === member.guildId || member.roleIds.includes(id));
  }

  /** For a thread, pass its parent channel. */
  permissions(channel?: Pick<Channel, 'overwrites'>): bigint {
    let bits = this.held.reduce((all, role) => all | BigInt(role.permissions), 0n);
    if (this.member.isOwner || bits & Can.Administrator) return PermissionsBitField.All;
    if (!channel) return bits;

    const { guildId, roleIds, userId } = this.member;
    for (const layer of [[guildId], roleIds, [userId]]) {
      const overwrites = channel.overwrites.filter(({ id }) => layer.includes(id));
      for (const { deny } of overwrites) bits &= ~BigInt(deny);
      for (const { allow } of overwrites) bits |= BigInt(allow);
    }
    return bits & Can.ViewChannel ? bits : 0n;
  }

  has(permissions: bigint, channel?: Pick<Channel, 'overwrites'>): boolean {
    return new PermissionsBitField(this.permissions(channel)).has(permissions);
  }

  /** Whether their top role is strictly above the other member's. Nobody is above the owner. */
  outranks(other: Authority): boolean {
    return !other.member.isOwner && this.isAbove(other.held[0]?.id ?? this.member.guildId);
  }

  /** Whether their top role is strictly above this one. */
  isAbove(roleId: string): boolean {
    const rankOf = (id: string | undefined): number =>
      this.roles.findIndex((role) => role.id === id);
    return (
      this.member.isOwner || (this.held.length > 0 && rankOf(this.held[0]?.id) < rankOf(roleId))
    );
  }
}
