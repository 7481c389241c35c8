import {
  GatewayIntentBits as Intent,
  PermissionFlagsBits as Can,
  RESTJSONErrorCodes as Code,
} from 'discord-api-types/v10';
import { z } from 'zod';
import { compareIds } from '../../../platform/index.js';
import { found, missingAccess, missingPermissions, readBody } from '../api-error.js';
import type { SimGuild } from '../guild.js';
import { guildPayload, memberPayload } from '../payloads.js';
import { outranks, permissionsOf } from '../permissions.js';
import type { Call } from '../rest/rest-server.js';
import { assertTwoFactor } from '../server-rules.js';
import type { DiscordSimulator } from '../simulator.js';

const listQuery = z.object({
  limit: z.coerce.number().int().min(1).max(1000).default(1),
  after: z.string().default('0'),
});

export function guildOf(discord: DiscordSimulator, { param }: Call): SimGuild {
  const guild = discord.guilds.get(param('guild'));
  return found(guild?.hasBot ? guild : undefined, Code.UnknownGuild, 'Guild');
}

export function memberRoutes(discord: DiscordSimulator): void {
  const { rest } = discord;

  rest.on('GET /guilds/:guild', (call) => {
    const guild = guildOf(discord, call);
    const counts = {
      approximate_member_count: guild.members.size,
      approximate_presence_count: guild.onlineCount,
    };
    return { ...guildPayload(guild), ...(call.query.get('with_counts') === 'true' && counts) };
  });

  rest.on('GET /guilds/:guild/members', (call) => {
    const { members } = guildOf(discord, call);
    if (!(discord.grantedIntents & Intent.GuildMembers)) throw missingAccess();
    const { limit, after } = readBody(listQuery, Object.fromEntries(call.query));
    return [...members.values()]
      .filter(({ user }) => compareIds(user.id, after) > 0)
      .sort((a, b) => compareIds(a.user.id, b.user.id))
      .slice(0, limit)
      .map(memberPayload);
  });

  rest.on('GET /guilds/:guild/members/:user', (call) =>
    memberPayload(
      found(guildOf(discord, call).members.get(call.param('user')), Code.UnknownMember, 'Member'),
    ),
  );

  const changeRole = (call: Call, isAdded: boolean): undefined => {
    const guild = guildOf(discord, call);
    const member = found(guild.members.get(call.param('user')), Code.UnknownMember, 'Member');
    const role = found(guild.roles.get(call.param('role')), Code.UnknownRole, 'Role');
    const mayManage = permissionsOf(guild, guild.bot) & Can.ManageRoles;
    if (!mayManage || role.managed || role.id === guild.id || !outranks(guild, guild.bot, role))
      throw missingPermissions();
    assertTwoFactor(guild);
    if (isAdded) member.gains(role);
    else member.loses(role);
  };
  rest.on('PUT /guilds/:guild/members/:user/roles/:role', (call) => changeRole(call, true));
  rest.on('DELETE /guilds/:guild/members/:user/roles/:role', (call) => changeRole(call, false));
}
