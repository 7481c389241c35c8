import { PermissionFlagsBits as Can } from 'discord-api-types/v10';

/** `mod` and `peer` are moderators, and `admin` is above them. */
export async function staffedGuild(world, settings = {}) {
  const guild = await world.guild(['alice', 'bob', 'mod', 'peer', 'admin']);
  guild.modRole = guild.addRole('Mod', { position: 10 });
  guild.adminRole = guild.addRole('Admin', { position: 20, permissions: Can.ManageGuild });
  guild.log = guild.addChannel('log');
  guild.mod.gains(guild.modRole);
  guild.peer.gains(guild.modRole);
  guild.admin.gains(guild.adminRole);
  await world.configure(guild, 'general', { moderator_role_ids: [guild.modRole.id] });
  await guild.api.ok('PATCH', 'settings/moderation', { log_channel_id: guild.log.id, ...settings });
  return guild;
}

export const said = async (person, ...command) => (await person.runs(...command)).text;

/** Oldest first, each as "1 warn active". */
export async function caseLines(world, guild) {
  await world.settle();
  const { data } = await guild.api.ok('GET', 'moderation/cases?limit=100');
  return data.reverse().map(({ id, type, status }) => `${id} ${type} ${status}`);
}

/** To the nearest hour. */
export function hoursMuted(world, { isTimedOut, timedOutUntil }) {
  return isTimedOut
    ? Math.round((Date.parse(timedOutUntil) - world.clock.millis()) / 3_600_000)
    : 0;
}
