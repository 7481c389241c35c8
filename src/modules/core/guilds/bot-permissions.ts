import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { PermissionsBitField } from 'discord.js';

/** What the invite asks for, by the names that Discord's own settings use. */
export const BOT_PERMISSIONS = {
  'View Channels': Can.ViewChannel,
  'Send Messages': Can.SendMessages,
  'Send Messages in Threads': Can.SendMessagesInThreads,
  'Embed Links': Can.EmbedLinks,
  'Attach Files': Can.AttachFiles,
  'Create Polls': Can.SendPolls,
  'Add Reactions': Can.AddReactions,
  'Read Message History': Can.ReadMessageHistory,
  'Use Application Commands': Can.UseApplicationCommands,
  'Manage Messages': Can.ManageMessages,
  'Manage Roles': Can.ManageRoles,
  'Manage Channels': Can.ManageChannels,
  'Kick Members': Can.KickMembers,
  'Ban Members': Can.BanMembers,
  'Timeout Members': Can.ModerateMembers,
  'Change Nickname': Can.ChangeNickname,
  Connect: Can.Connect,
  'Move Members': Can.MoveMembers,
};

export const INVITE_PERMISSIONS = PermissionsBitField.resolve(Object.values(BOT_PERMISSIONS));

/** Only locks use these. The invite leaves them out, since Manage Threads opens every private thread. */
const OPTIONAL_PERMISSIONS = {
  'Manage Threads': Can.ManageThreads,
  'Create Public Threads': Can.CreatePublicThreads,
  'Create Private Threads': Can.CreatePrivateThreads,
};

/** The names of the needed permissions that are not held. */
export function lacking(held: bigint, needed: bigint): string[] {
  return Object.entries({ ...BOT_PERMISSIONS, ...OPTIONAL_PERMISSIONS })
    .filter(([, bit]) => bit & needed & ~held)
    .map(([name]) => name);
}

/** Up to three of these permissions by name, for a sentence. */
export function permissionNames(permissions: bigint): string {
  const known = new Map(Object.entries(BOT_PERMISSIONS).map(([name, bit]) => [bit, name]));
  const names = new Map(
    new PermissionsBitField(permissions)
      .toArray()
      .map((name) => [
        Can[name],
        known.get(Can[name]) ??
          name.replace(/(?<=[a-z])(?=[A-Z])/g, ' ').replace('Guild', 'Server'),
      ]),
  );
  const shown = [...names.values()].slice(0, 3).join(', ') || 'a permission';
  return names.size > 3 ? `${shown} and more` : shown;
}
