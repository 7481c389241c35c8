import {
  ChannelType,
  PermissionFlagsBits as Can,
  RESTJSONErrorCodes as Code,
} from 'discord-api-types/v10';
import type { Need, Obstacle } from '../../../platform/index.js';
import { lacking } from './bot-permissions.js';
import type { Channel, Role } from './guilds.entities.js';
import { type Authority, isPrivateThread, isThread } from './permissions.js';

const CATEGORY: number = ChannelType.GuildCategory;
const VOICE: number = ChannelType.GuildVoice;
/** What Discord calls a channel that the bot has never been allowed to see. */
const NO_NAME = '___hidden___';

export const DRAG_THE_BOT_UP = "In Server Settings → Roles, drag the bot's role above it.";

/** What the directory knows of the things that a need names. */
export interface Surroundings {
  readonly bot: Authority;
  readonly role?: Role | undefined;
  readonly deletedRoleName?: string | undefined;
  /** Also a deleted one. */
  readonly channel?: Channel | undefined;
  /** A thread's channel. */
  readonly parent?: Channel | undefined;
  /** The bot's permissions in the channel, where an interaction has just told them. */
  readonly toldPermissions?: bigint | undefined;
}

export function channelLabel(channel: Channel | undefined): string {
  if (!channel) return 'a channel';
  if (channel.name === '')
    return `the ${isThread(channel) ? 'thread' : 'channel'} with the id ${channel.id}`;
  if (channel.name === NO_NAME) return 'a channel that is hidden from the bot';
  if (isThread(channel)) return `the thread "${channel.name}"`;
  return channel.type === CATEGORY ? `the category "${channel.name}"` : `#${channel.name}`;
}

export function roleLabel(name: string | undefined): string {
  return name === undefined ? 'a role' : `the role "${name}"`;
}

function sentence(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** Why Discord would refuse, by its own rules, or nothing if it would not. */
export function obstacleTo(need: Need, known: Surroundings): Obstacle | undefined {
  const cause = need.channelId ? inChannel(need, need.channelId, known) : inGuild(need, known);
  return cause && { ...cause, need };
}

type Cause = Omit<Obstacle, 'need'>;

function inGuild({ roleId, permissions }: Need, known: Surroundings): Cause | undefined {
  const { bot, role, deletedRoleName } = known;
  const key = `role:${roleId ?? ''}`;
  if (roleId && !role) {
    return {
      key,
      code: 'role_missing',
      message: sentence(`${roleLabel(deletedRoleName)} was deleted.`),
      fix: 'Pick another role in its place.',
      discordCode: Code.UnknownRole,
    };
  }

  const discordCode = Code.MissingPermissions;
  const [missing] = lacking(bot.permissions(), BigInt(permissions));
  if (missing) {
    return {
      key: `permission:${missing}`,
      code: roleId ? 'role_forbidden' : 'permission_missing',
      message: `The bot lacks the permission ${missing}.`,
      fix: `In Server Settings → Roles, give the bot's role ${missing}.`,
      discordCode,
    };
  }
  if (!role || (bot.isAbove(role.id) && !role.isManaged)) return undefined;
  const label = sentence(roleLabel(role.name));
  const [message, fix] = role.isManaged
    ? [`${label} belongs to an integration, so no bot can hand it out.`, 'Pick another role.']
    : [`${label} is above the bot's own role, so the bot cannot hand it out.`, DRAG_THE_BOT_UP];
  return { key, code: 'role_forbidden', message, fix, discordCode };
}

function inChannel(need: Need, channelId: string, known: Surroundings): Cause | undefined {
  const { bot, channel, parent, toldPermissions } = known;
  const key = `channel:${channelId}`;
  const label = channelLabel(channel);
  if (!channel || channel.isDeleted || parent?.isDeleted) {
    return {
      key,
      code: 'channel_missing',
      message: sentence(`${label} ${channel ? 'was deleted' : 'is not in this server'}.`),
      fix: 'Pick another channel in its place.',
      discordCode: Code.UnknownChannel,
    };
  }

  const forbidden = (message: string, fix: string, discordCode: Code): Cause => ({
    key,
    code: 'channel_forbidden',
    message: sentence(message),
    fix,
    discordCode,
  });
  const held = toldPermissions ?? bot.permissions(parent ?? channel);
  const needed = neededIn(channel, BigInt(need.permissions));
  const missing = lacking(held, needed | impliedIn(channel, needed));
  if (missing.length > 0) {
    const canSee = (held & Can.ViewChannel) !== 0n;
    const where = parent ? channelLabel(parent) : 'that channel';
    return forbidden(
      canSee
        ? `The bot lacks ${missing.join(' and ')} in ${label}.`
        : `The bot cannot see ${label}.`,
      `In the permissions of ${where}, give the bot ${missing.join(', ')}.`,
      canSee ? Code.MissingPermissions : Code.MissingAccess,
    );
  }

  if (!isThread(channel)) return undefined;
  const managesThreads = (held & Can.ManageThreads) !== 0n;
  if (isPrivateThread(channel) && channel.isHidden && !managesThreads) {
    const fix = 'Mention the bot in that thread, which lets it in.';
    return forbidden(`${label} is private, and the bot is not in it.`, fix, Code.MissingAccess);
  }
  if (channel.isLocked && needed & Can.SendMessagesInThreads && !managesThreads)
    return forbidden(`${label} is locked.`, 'Unlock the thread.', Code.ThreadLocked);
  if (channel.isArchived && need.needsOpenThread) {
    const code = Code.InvalidActionOnArchivedThread;
    return forbidden(`${label} is archived.`, 'Write in the thread, which reopens it.', code);
  }
  return undefined;
}

/** Embeds and files count only for one who may write, and a voice channel's history for one who may connect. */
function impliedIn(channel: Channel, needed: bigint): bigint {
  const isShowing = (needed & (Can.EmbedLinks | Can.AttachFiles)) !== 0n;
  const isReadingVoice = channel.type === VOICE && (needed & Can.ReadMessageHistory) !== 0n;
  return (
    (isShowing ? neededIn(channel, Can.SendMessages) : 0n) | (isReadingVoice ? Can.Connect : 0n)
  );
}

/** Threads have permissions of their own for writing and for being managed. */
function neededIn(channel: Channel, needed: bigint): bigint {
  if (!isThread(channel) || !(needed & Can.SendMessages)) return needed;
  return (needed & ~Can.SendMessages) | Can.SendMessagesInThreads;
}
