import type { ChannelType } from 'discord-api-types/v10';

export interface UserState {
  readonly id: string;
  readonly username: string;
  readonly isBot: boolean;
  globalName: string | null;
  avatar: string | null;
  /** The guild whose tag they wear. `undefined` leaves the field out, as Discord sometimes does. */
  tagGuildId: string | null | undefined;
}

export interface VoiceState {
  readonly channelId: string;
  readonly muted?: boolean;
  readonly deafened?: boolean;
  readonly streaming?: boolean;
  /** In a stage's audience, as everyone is who joins a stage. */
  readonly suppress?: boolean;
}

export interface MemberState {
  readonly user: UserState;
  readonly joinedAt: string;
  readonly roleIds: Set<string>;
  nick: string | null;
  /** They have yet to accept the server's rules. */
  pending: boolean;
  boostingSince: string | null;
  timedOutUntil: string | null;
  readonly isTimedOut: boolean;
  voice?: VoiceState | undefined;
}

export interface RoleState {
  readonly id: string;
  name: string;
  position: number;
  permissions: bigint;
  readonly managed: boolean;
}

export interface OverwriteState {
  readonly id: string;
  /** 0 for a role, 1 for a member. */
  readonly type: 0 | 1;
  readonly allow: bigint;
  readonly deny: bigint;
}

export interface ChannelState {
  readonly id: string;
  readonly type: ChannelType;
  name: string;
  parentId: string | null;
  overwrites: OverwriteState[];
  topic?: string | null;
  slowmodeSeconds?: number;
  /** When its name or topic was lately changed. */
  renamedAt?: number[];
  /** Who is in a thread. */
  memberIds?: Set<string>;
  isArchived?: boolean;
  isLocked?: boolean;
}

export interface GuildState {
  readonly id: string;
  name: string;
  ownerId: string;
  afkChannelId: string | null;
  systemChannelId: string | null;
  features: string[];
  /** 1 if moderating needs two-factor sign-in. */
  mfaLevel: 0 | 1;
  hasBot: boolean;
  isAvailable: boolean;
  readonly members: Map<string, MemberState>;
  readonly roles: Map<string, RoleState>;
  readonly channels: Map<string, ChannelState>;
}
