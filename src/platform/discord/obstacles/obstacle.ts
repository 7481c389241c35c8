import { DiscordAPIError } from 'discord.js';
import { PermissionFlagsBits as Can, type RESTJSONErrorCodes } from 'discord-api-types/v10';
import { defineRefusal } from '../../errors.js';
import { Hook } from '../../features/hooks.service.js';
import type { GuildContext, SystemContext } from '../../tenancy/context.js';

/** What the bot must be able to do for a call to succeed. It is stored with a problem, as JSON. */
export interface Need {
  /** Bits, in decimal: in the channel if one is named, else in the guild. */
  readonly permissions: string;
  readonly channelId?: string;
  /** A role that must be below the bot's. */
  readonly roleId?: string;
  /** The member who is acted on. Their rank is for the caller to check, from fresh roles. */
  readonly userId?: string;
  /** It would fail in an archived thread, and does not reopen one as a new message does. */
  readonly needsOpenThread?: boolean;
  /** For work whose problem has a code of its own. */
  readonly problemCode?: string;
}

export function needOf(permissions: bigint, about: Omit<Need, 'permissions'> = {}): Need {
  const seeing = about.channelId ? Can.ViewChannel : 0n;
  return { ...about, permissions: String(permissions | seeing) };
}

/** Posting a card. In a thread, Send Messages stands for Send Messages in Threads. */
export function needToPost(channelId: string): Need {
  return needOf(Can.SendMessages | Can.EmbedLinks, { channelId });
}

export function needToAssign(roleId: string): Need {
  return needOf(Can.ManageRoles, { roleId });
}

export function isAboutFiles({ permissions, channelId }: Need): boolean {
  return permissions === needOf(Can.AttachFiles, { channelId }).permissions;
}

/** Why Discord would refuse, in plain text for a guild's admins. */
export interface Obstacle {
  /** Names the cause. Two needs that one change would meet have the same key. */
  readonly key: string;
  readonly code: string;
  readonly message: string;
  readonly fix: string;
  readonly need: Need;
  /** What Discord would answer. */
  readonly discordCode: RESTJSONErrorCodes;
  /** Set where no event tells that the cause has gone, so that only another try can. */
  readonly retryAt?: Date;
}

/** Answered by the guild directory. */
export const obstacleLookup = new Hook<[ctx: GuildContext, need: Need], Obstacle | undefined>();

/** Answered by the guild directory: what a need is about, such as `the role "Gold"`. */
export const subjectLookup = new Hook<[ctx: GuildContext, need: Need], string>();

/** Answered by the guild directory: the threads of these channels, which share their fate. */
export const threadLookup = new Hook<
  [ctx: SystemContext, guildIds: readonly string[], channelIds: readonly string[]],
  string[]
>();

/** Answered by the guild directory. */
export const requiresTwoFactor = new Hook<[ctx: GuildContext], boolean>();

/**
 * Discord's refusal, foreseen or real, with its cause. A job that lets it through is parked until
 * the cause is gone, and a command or request is refused in its words.
 */
export class Blocked extends DiscordAPIError {
  constructor(
    readonly obstacle: Obstacle,
    /** What comes of it, as a sentence: "The winners' announcement could not be posted." */
    readonly effect?: string,
  ) {
    const { discordCode: code, message, fix } = obstacle;
    super({ code, message: `${message} ${fix}` }, code, 403, '', '', {});
  }
}

export const discordRefused = defineRefusal('discord_refused', 'conflict', 'Discord refused');

/** Discord's no, in sentences. */
export function reasonFor(error: DiscordAPIError): string {
  return error instanceof Blocked ? error.message : `Discord said no: ${error.message}.`;
}

/** For `catch`: says what a refusal holds up. Any other error passes as it is. */
export function withEffect(effect: string, problemCode?: string): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof Blocked)) throw error;
    const { obstacle } = error;
    if (!problemCode) throw new Blocked(obstacle, effect);
    const need = { ...obstacle.need, problemCode };
    throw new Blocked({ ...obstacle, need, code: problemCode }, effect);
  };
}
