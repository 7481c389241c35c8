import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { z } from 'zod';
import { missingPermissions, readBody } from '../api-error.js';
import { memberPayload } from '../payloads.js';
import { permissionsOf } from '../permissions.js';
import type { DiscordSimulator } from '../simulator.js';
import { guildOf } from './members.js';

const picture = z
  .string()
  .regex(/^data:image\/(png|jpeg|gif);base64,/)
  .nullish();

const profileBody = z.strictObject({
  nick: z.string().min(1).max(32).nullish(),
  bio: z.string().max(190).nullish(),
  avatar: picture,
  banner: picture,
});

export function ownProfileRoutes(discord: DiscordSimulator): void {
  discord.rest.on('PATCH /guilds/:guild/members/@me', (call) => {
    const guild = guildOf(discord, call);
    const { nick, ...profile } = readBody(profileBody, call.body);
    if (nick !== undefined) {
      if (!(permissionsOf(guild, guild.bot) & Can.ChangeNickname)) throw missingPermissions();
      guild.bot.isRenamed(nick);
    }
    Object.assign(guild.bot.profile, profile);
    return memberPayload(guild.bot);
  });
}
