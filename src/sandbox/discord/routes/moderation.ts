import { PermissionFlagsBits as Can, RESTJSONErrorCodes as Code } from 'discord-api-types/v10';
import { z } from 'zod';
import { compareIds, DAY, SECOND } from '../../../platform/index.js';
import { ApiError, found, missingPermissions, readBody } from '../api-error.js';
import type { SimGuild } from '../guild.js';
import { memberPayload, userPayload } from '../payloads.js';
import { outranksMember, permissionsOf } from '../permissions.js';
import type { Person } from '../person.js';
import type { Call } from '../rest/rest-server.js';
import { assertTwoFactor } from '../server-rules.js';
import type { DiscordSimulator } from '../simulator.js';
import { guildOf } from './members.js';

const LONGEST_TIMEOUT = 28 * DAY;

const banBody = z
  .strictObject({ delete_message_seconds: z.int().min(0).max(604_800).default(0) })
  .prefault({});
const bansQuery = z.object({
  limit: z.coerce.number().int().min(1).max(1000).default(1000),
  after: z.string().default('0'),
});
const moveBody = z.strictObject({ channel_id: z.string() });
const memberBody = z.strictObject({
  communication_disabled_until: z.iso.datetime({ offset: true }).nullable(),
});

function assertAbove(guild: SimGuild, member: Person | undefined): void {
  if (member && !outranksMember(guild, guild.bot, member)) throw missingPermissions();
}

/** Bans, kicks and timeouts. */
export function moderationRoutes(discord: DiscordSimulator): void {
  const { rest, clock } = discord;

  const guildWith = (call: Call, permission: bigint): SimGuild => {
    const guild = guildOf(discord, call);
    if (!(permissionsOf(guild, guild.bot) & permission)) throw missingPermissions();
    assertTwoFactor(guild);
    return guild;
  };
  const userOf = ({ param }: Call) =>
    found(discord.users.get(param('user')), Code.UnknownUser, 'User');
  const memberOf = ({ members }: SimGuild, { param }: Call): Person =>
    found(members.get(param('user')), Code.UnknownMember, 'Member');

  rest.on('GET /users/:user', (call) => userPayload(userOf(call)));

  rest.on('GET /guilds/:guild/bans', (call) => {
    const { bans } = guildWith(call, Can.BanMembers);
    const { limit, after } = readBody(bansQuery, Object.fromEntries(call.query));
    return [...bans]
      .filter(([id]) => compareIds(id, after) > 0)
      .sort(([a], [b]) => compareIds(a, b))
      .slice(0, limit)
      .map(([id, { reason }]) => ({
        user: userPayload(found(discord.users.get(id), Code.UnknownUser, 'User')),
        reason,
      }));
  });

  rest.on('GET /guilds/:guild/bans/:user', (call) => {
    const { bans } = guildWith(call, Can.BanMembers);
    const { reason } = found(bans.get(call.param('user')), Code.UnknownBan, 'Ban');
    return { user: userPayload(userOf(call)), reason };
  });

  rest.on('PUT /guilds/:guild/bans/:user', (call) => {
    const guild = guildWith(call, Can.BanMembers);
    const user = userOf(call);
    const since = clock.millis() - readBody(banBody, call.body).delete_message_seconds * SECOND;
    assertAbove(guild, guild.members.get(user.id));
    guild.ban(user, call.reason);
    for (const channel of guild.channels.values()) {
      for (const message of guild.messagesIn(channel))
        if (message.author === user && Date.parse(message.timestamp) > since)
          guild.deleteMessage(message);
    }
  });

  rest.on('DELETE /guilds/:guild/bans/:user', (call) => {
    const guild = guildWith(call, Can.BanMembers);
    found(guild.bans.get(call.param('user')), Code.UnknownBan, 'Ban');
    guild.unban(userOf(call));
  });

  rest.on('DELETE /guilds/:guild/members/:user', (call) => {
    const guild = guildWith(call, Can.KickMembers);
    const member = memberOf(guild, call);
    assertAbove(guild, member);
    member.leaves();
  });

  const move = (call: Call, channelId: string): object => {
    const guild = guildOf(discord, call);
    const member = memberOf(guild, call);
    const channel = found(guild.channels.get(channelId), Code.UnknownChannel, 'Channel');
    const needed = Can.MoveMembers | Can.Connect;
    if ((permissionsOf(guild, guild.bot, channel) & needed) !== needed) throw missingPermissions();
    if (!member.voice)
      throw new ApiError(
        400,
        Code.TargetUserIsNotConnectedToVoice,
        'Target user is not connected to voice.',
      );
    member.joinsVoice(channel, { ...member.voice, suppress: undefined });
    return memberPayload(member);
  };

  rest.on('PATCH /guilds/:guild/members/:user', (call) => {
    const moved = moveBody.safeParse(call.body);
    if (moved.success) return move(call, moved.data.channel_id);

    const guild = guildWith(call, Can.ModerateMembers);
    const member = memberOf(guild, call);
    const until = readBody(memberBody, call.body).communication_disabled_until;
    assertAbove(guild, member);
    if (permissionsOf(guild, member) & Can.Administrator) throw missingPermissions();
    if (until && Date.parse(until) > clock.millis() + LONGEST_TIMEOUT)
      throw new ApiError(400, Code.InvalidFormBodyOrContentType, 'Invalid Form Body');
    member.isTimedOutUntil(until);
    return memberPayload(member);
  });
}
