import {
  type Context,
  type GuildContext,
  Hook,
  type MemberProfile,
  type Standing,
  type SystemContext,
} from '../../../platform/index.js';

interface InChannel {
  readonly channelId: string;
  /** The channel, then its parent if it is a thread, then its category. */
  readonly channelPath: readonly string[];
}

export interface MessageActivity extends InChannel {
  readonly member: MemberProfile;
  readonly messageId: string;
  readonly at: number;
  /** In a voice channel other than the AFK one, at that moment. */
  readonly isInVoice: boolean;
}

export interface ReactionActivity extends MessageActivity {
  readonly authorId: string | undefined;
}

/** A stretch of observed time in voice during which nothing about it changed. */
export interface VoiceSpan extends InChannel {
  readonly userId: string;
  readonly roleIds: readonly string[];
  readonly from: number;
  readonly to: number;
  readonly isBoosting: boolean;
  readonly isMuted: boolean;
  readonly isDeafened: boolean;
  readonly isStreaming: boolean;
  /** No other person was in the channel. Bots do not count. */
  readonly isAlone: boolean;
  readonly isAfk: boolean;
}

export interface Arrival {
  readonly userId: string;
  readonly at: number;
  readonly isRejoin: boolean;
}

export interface Departure {
  readonly userId: string;
  readonly at: number;
}

/** What people did in one guild during one batch, in order. Bots are left out. */
export interface GuildActivity {
  readonly guildId: string;
  readonly standing: Standing;
  readonly messages: MessageActivity[];
  readonly reactions: ReactionActivity[];
  readonly voice: VoiceSpan[];
  readonly arrivals: Arrival[];
  readonly departures: Departure[];
}

/**
 * Runs in the gateway's transaction, with only the guilds where the listener's module is on.
 * Use a few set-based statements, never one for each event, and keep no state in memory.
 */
export const activityBatch = new Hook<[tx: SystemContext, guilds: readonly GuildActivity[]]>();

/** The bot was added to the guild, for the first time or again. */
export const guildJoined = new Hook<[tx: GuildContext]>();

/** The bot was removed from the guild. */
export const guildLeft = new Hook<[tx: GuildContext]>();

/** These guilds' whole member lists have been read, and are stored in this transaction. */
export const memberListRead = new Hook<[tx: Context, guildIds: readonly string[]]>();

/** Listeners say when they next need these guilds' member lists. The earliest is read first. */
export const memberListNeededBy = new Hook<
  [tx: SystemContext, guildIds: readonly string[]],
  { guildId: string; at: number }[]
>();
