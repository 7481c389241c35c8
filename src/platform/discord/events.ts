import type { GatewayDispatchEvents, GatewayDispatchPayload } from 'discord-api-types/v10';
import { Hook } from '../features/hooks.service.js';
import type { SystemContext } from '../tenancy/context.js';

/** Discord's events as plain data, without any message text. Times are in milliseconds. */
export interface MemberProfile {
  readonly userId: string;
  readonly username: string;
  readonly displayName: string;
  readonly avatar: string | null;
  readonly roleIds: readonly string[];
  readonly isBot: boolean;
  readonly isBoosting: boolean;
  readonly timedOutUntil?: string | null;
  /** They have yet to pass the guild's membership screening. */
  readonly isPending?: boolean;
  readonly joinedAt: string | null;
  /** The guild whose tag they wear: `null` for none, `undefined` where Discord did not say. */
  readonly tagGuildId: string | null | undefined;
}

export interface Overwrite {
  readonly id: string;
  readonly allow: string;
  readonly deny: string;
}

export interface ChannelInfo {
  readonly id: string;
  readonly type: number;
  readonly name: string;
  readonly parentId: string | null;
  readonly position: number;
  readonly overwrites: readonly Overwrite[];
  /** The bot may not view it, and Discord sends a stand-in for its name and overwrites. */
  readonly isHidden: boolean;
  readonly isArchived: boolean;
  readonly isLocked: boolean;
}

export interface RoleInfo {
  readonly id: string;
  readonly name: string;
  readonly position: number;
  readonly permissions: string;
  readonly isManaged: boolean;
}

export interface GuildInfo {
  readonly name: string;
  readonly icon: string | null;
  readonly ownerId: string;
  readonly afkChannelId: string | null;
  readonly systemChannelId: string | null;
  readonly hasServerTag: boolean;
  readonly requiresTwoFactor: boolean;
}

export interface VoiceInfo {
  readonly userId: string;
  /** `null` when they left. */
  readonly channelId: string | null;
  readonly isMuted: boolean;
  readonly isDeafened: boolean;
  readonly isStreaming: boolean;
}

export interface GuildSnapshot extends GuildInfo {
  readonly memberCount: number;
  readonly channels: readonly ChannelInfo[];
  readonly roles: readonly RoleInfo[];
  readonly members: readonly MemberProfile[];
  readonly voice: readonly VoiceInfo[];
}

export type GuildEvent = { readonly guildId: string; readonly at: number } & (
  | { readonly kind: 'guild_available'; readonly guild: GuildSnapshot }
  | { readonly kind: 'guild_updated'; readonly guild: GuildInfo }
  | { readonly kind: 'guild_outage' }
  | { readonly kind: 'guild_left' }
  | { readonly kind: 'channels_saved'; readonly channels: readonly ChannelInfo[] }
  | { readonly kind: 'channel_deleted'; readonly channelId: string }
  | { readonly kind: 'messages_deleted'; readonly messageIds: readonly string[] }
  | { readonly kind: 'role_saved'; readonly role: RoleInfo }
  | { readonly kind: 'role_deleted'; readonly roleId: string }
  | { readonly kind: 'member_joined'; readonly member: MemberProfile }
  | { readonly kind: 'member_seen'; readonly member: MemberProfile }
  | { readonly kind: 'member_left'; readonly userId: string }
  | {
      /** One of `count` parts of the answer to a member request. */
      readonly kind: 'member_chunk';
      readonly nonce: string;
      readonly index: number;
      readonly count: number;
      readonly members: readonly MemberProfile[];
    }
  | {
      readonly kind: 'member_request_limited';
      readonly nonce: string | undefined;
      readonly retryAfterMs: number;
    }
  | { readonly kind: 'voice'; readonly voice: VoiceInfo; readonly member?: MemberProfile }
  | {
      readonly kind: 'message';
      readonly member: MemberProfile;
      readonly channelId: string;
      readonly messageId: string;
    }
  | {
      readonly kind: 'reaction';
      readonly member: MemberProfile;
      readonly channelId: string;
      readonly messageId: string;
      readonly authorId: string | undefined;
    }
);

export type ShardEvent = {
  readonly shardId: number;
  readonly shardCount: number;
  readonly at: number;
} & (
  | {
      /** A new session, with every guild that the bot is in. */ readonly kind: 'shard_ready';
      readonly guildIds: readonly string[];
    }
  | { /** Nothing was observed between the last pulse and now. */ readonly kind: 'shard_gap' }
  | { /** The shard has been connected up to now. */ readonly kind: 'shard_pulse' }
);

export type DiscordEvent = GuildEvent | ShardEvent;

/** Runs in the transaction that also stores each shard's place, so every event counts once. */
export const eventBatch = new Hook<[tx: SystemContext, events: readonly DiscordEvent[]]>();

type Dispatch<Type extends GatewayDispatchEvents> = GatewayDispatchPayload & { t: Type };

const dispatchHooks = new Map<string, Hook<[tx: SystemContext, payload: never]>>();

/** The hook for a kind of event that has no plain form. It runs in the batch's transaction too. */
export function dispatched<Type extends GatewayDispatchEvents>(
  type: Type,
): Hook<[tx: SystemContext, payload: Dispatch<Type>]> {
  const hook = dispatchHooks.get(type) ?? new Hook();
  dispatchHooks.set(type, hook);
  return hook as Hook<[tx: SystemContext, payload: Dispatch<Type>]>;
}

export function isDispatchWanted(type: string): boolean {
  return dispatchHooks.has(type);
}
