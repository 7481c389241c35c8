import { GatewayIntentBits as Intent, PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { z } from 'zod';
import { compareIds } from '../../../platform/index.js';
import { missingAccess, missingPermissions, readBody, wrongType } from '../api-error.js';
import { channelPayload, memberPayload } from '../payloads.js';
import { isThread } from '../permissions.js';
import { assertTwoFactor, assertWordsAllowed } from '../server-rules.js';
import type { DiscordSimulator } from '../simulator.js';
import { assertNotArchived, assertNotLocked } from '../threads.js';
import { type Place, placeOf } from './messages.js';

const editBody = z.strictObject({
  name: z.string().min(1).max(100).optional(),
  rate_limit_per_user: z.int().min(0).max(21_600).nullish(),
  archived: z.boolean().optional(),
  locked: z.boolean().optional(),
});
const membersQuery = z.object({
  with_member: z.stringbool().default(false),
  limit: z.coerce.number().int().min(1).max(100).default(100),
  after: z.string().default('0'),
});

/** Whoever may write in an unlocked thread may unarchive it. All else needs Manage Threads. */
export function editThread({ guild, channel, permissions }: Place, body: unknown): object {
  const { archived, locked, ...rest } = readBody(editBody, body);
  if (archived !== false) assertNotArchived(channel);
  assertNotLocked(channel, permissions);

  const onlyUnarchives =
    archived === false && !locked && !channel.isLocked && Object.keys(rest).length === 0;
  const enough = Can.ManageThreads | (onlyUnarchives ? Can.SendMessagesInThreads : 0n);
  if (!(permissions & enough)) throw missingPermissions();
  if (!onlyUnarchives) assertTwoFactor(guild);
  assertWordsAllowed(guild, rest);

  channel.name = rest.name ?? channel.name;
  channel.isArchived = archived ?? channel.isArchived;
  channel.isLocked = locked ?? channel.isLocked;
  if (rest.rate_limit_per_user !== undefined)
    channel.slowmodeSeconds = rest.rate_limit_per_user ?? 0;
  guild.emitChannel('UPDATE', channel);
  return channelPayload(guild, channel);
}

export function threadRoutes(discord: DiscordSimulator): void {
  discord.rest.on('GET /channels/:channel/thread-members', (call) => {
    const { guild, channel } = placeOf(discord, call);
    if (!isThread(channel)) throw wrongType();
    if (!(discord.grantedIntents & Intent.GuildMembers)) throw missingAccess();
    const query = readBody(membersQuery, Object.fromEntries(call.query));
    const members = [...(channel.memberIds ?? [])]
      .sort(compareIds)
      .flatMap((id) => guild.members.get(id) ?? []);
    // Discord pages this list only when it includes the members.
    const page = query.with_member
      ? members.filter(({ id }) => compareIds(id, query.after) > 0).slice(0, query.limit)
      : members;
    return page.map((member) => ({
      id: channel.id,
      user_id: member.id,
      join_timestamp: member.joinedAt,
      flags: 0,
      ...(query.with_member && { member: memberPayload(member) }),
    }));
  });
}
