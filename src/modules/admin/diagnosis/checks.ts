import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import {
  type Authority,
  type Channel,
  channelLabel,
  INVITE_PERMISSIONS,
  isThread,
  lacking,
  type Role,
  roleLabel,
} from '../../core/guilds/index.js';

export interface Finding {
  /** Names the cause, as a problem's key does. */
  readonly key: string;
  readonly code: string;
  readonly message: string;
  readonly fix: string;
}

export interface Layout {
  readonly bot: Authority;
  readonly channels: ReadonlyMap<string, Channel>;
  readonly roles: ReadonlyMap<string, Role>;
}

export function checkPermissions({ bot }: Layout): Finding[] {
  return lacking(bot.permissions(), INVITE_PERMISSIONS).map((name) => ({
    key: `permission:${name}`,
    code: 'permission_missing',
    message: `The bot lacks the permission ${name}.`,
    fix: `In Server Settings → Roles, give the bot's role ${name}.`,
  }));
}

/** `setting` says where the id is set, such as "Rewards → Announcement channel". */
export function checkChannel(
  { bot, channels }: Layout,
  setting: string,
  id: string,
  isPostedIn: boolean,
): Finding[] {
  const channel = channels.get(id);
  if (!channel)
    return [
      {
        key: `channel:${id}`,
        code: 'channel_missing',
        message: `${setting} names a channel that was deleted.`,
        fix: 'Pick it again in /settings.',
      },
    ];

  const inThread = isThread(channel);
  const toPost =
    (inThread ? Can.SendMessagesInThreads : Can.SendMessages) | Can.EmbedLinks | Can.AttachFiles;
  const held = bot.permissions(
    (inThread ? channels.get(channel.parentId ?? '') : undefined) ?? channel,
  );
  const missing = lacking(held, Can.ViewChannel | (isPostedIn ? toPost : 0n));
  if (missing.length === 0) return [];
  return [
    {
      key: `channel:${id}`,
      code: 'channel_forbidden',
      message: `${setting} is ${channelLabel(channel)}, where the bot cannot ${isPostedIn ? 'post' : 'see activity'}.`,
      fix: `In that channel's permissions, give the bot ${missing.join(', ')}.`,
    },
  ];
}

export function checkRole(
  { bot, roles }: Layout,
  setting: string,
  id: string,
  isHandedOut: boolean,
): Finding[] {
  if (!roles.has(id))
    return [
      {
        key: `role:${id}`,
        code: 'role_missing',
        message: `${setting} names a role that was deleted.`,
        fix: 'Pick it again in /settings.',
      },
    ];
  if (!isHandedOut || bot.isAbove(id)) return [];
  return [
    {
      key: `role:${id}`,
      code: 'role_above_bot',
      message: `${setting} is ${roleLabel(roles.get(id)?.name)}, which is not below the bot's role.`,
      fix: "In Server Settings → Roles, drag the bot's role above it.",
    },
  ];
}
