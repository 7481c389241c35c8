import { ChannelType, PermissionFlagsBits as Can } from 'discord-api-types/v10';
import type { Overwrite } from '../../../../platform/index.js';
import { Authority, type Channel, type Role } from '../../../core/guilds/index.js';

export const SENDING = Can.SendMessages | Can.SendMessagesInThreads;
const IN_THREADS = Can.SendMessagesInThreads | Can.CreatePublicThreads | Can.CreatePrivateThreads;
/** Every way to write in a channel. In a forum or media channel, sending is making a post. */
export const WRITING =
  SENDING | IN_THREADS | Can.AddReactions | Can.SendPolls | Can.UseApplicationCommands;

const WITHOUT_THREADS: readonly number[] = [ChannelType.GuildVoice, ChannelType.GuildStageVoice];

/** Who is who in a guild, as far as a lock cares. */
export interface Audience {
  readonly guildId: string;
  readonly botId: string;
  readonly botRoleIds: readonly string[];
  readonly roles: readonly Role[];
  readonly staffRoleIds: readonly string[];
}

/** What the holder of these roles may do in the channel, or could if another role let them see it. */
export function writingOf(
  { guildId, roles }: Audience,
  { userId = '', roleIds }: { userId?: string; roleIds: readonly string[] },
  overwrites: readonly Overwrite[],
): bigint {
  const own = overwrites.find(({ id }) => id === userId);
  const seeing = {
    id: userId,
    allow: String(BigInt(own?.allow ?? 0) | Can.ViewChannel),
    deny: own?.deny ?? '0',
  };
  const holder = new Authority({ guildId, userId, roleIds, isOwner: false }, roles);
  return holder.permissions({ overwrites: [...overwrites, seeing] }) & WRITING;
}

/** The ways in which someone outside the staff can write in the channel. Administrators always can. */
export function openWays(
  audience: Audience,
  { type, overwrites }: Pick<Channel, 'type'> & { overwrites: readonly Overwrite[] },
): bigint {
  const { guildId, botId, botRoleIds, roles, staffRoleIds } = audience;
  const ordinary = roles.filter(
    ({ id, permissions, isManaged }) =>
      !staffRoleIds.includes(id) &&
      !(BigInt(permissions) & Can.Administrator) &&
      !(isManaged && botRoleIds.includes(id)),
  );
  const named = overwrites.filter(
    ({ id }) => id !== botId && !roles.some((role) => role.id === id),
  );
  const people = [
    ...ordinary.map(({ id }) => ({ userId: '', roleIds: [id] })),
    ...named.map(({ id }) => ({ userId: id, roleIds: [] })),
  ];
  const isSeen = people.some(
    (person) =>
      new Authority({ ...person, guildId, isOwner: false }, roles).permissions({
        overwrites: [...overwrites],
      }) !== 0n,
  );
  if (!isSeen) return 0n;
  const ways = people.reduce((all, person) => all | writingOf(audience, person, overwrites), 0n);
  const possible = WITHOUT_THREADS.includes(type) ? ways & ~IN_THREADS : ways;
  // A poll is a message.
  return possible & SENDING ? possible : possible & ~Can.SendPolls;
}
