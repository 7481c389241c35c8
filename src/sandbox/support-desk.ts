import { ChannelType, PermissionFlagsBits as Can } from 'discord-api-types/v10';
import type { SimGuild } from './discord/guild.js';

/** The names by which the seeds find what `addSupportDesk` makes. */
export const DESK = {
  role: 'Support',
  category: 'Tickets',
  panel: 'support',
  log: 'support-log',
  voice: 'Help desk',
};

/** Made at every start, since the simulator forgets what a seed adds. */
export function addSupportDesk(guild: SimGuild): void {
  const role = guild.addRole(DESK.role);
  guild.owner.gains(role);
  guild.addChannel(DESK.category, { type: ChannelType.GuildCategory });
  guild.addChannel(DESK.panel);
  guild.addVoiceChannel(DESK.voice);
  const log = guild.addChannel(DESK.log);
  guild.overwrite(log, guild, { deny: Can.ViewChannel });
  for (const reader of [role, guild.bot]) guild.overwrite(log, reader, { allow: Can.ViewChannel });
}

export function idOfNamed(
  items: ReadonlyMap<string, { id: string; name: string }>,
  name: string,
): string | undefined {
  return items.values().find((item) => item.name === name)?.id;
}
