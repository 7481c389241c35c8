import { GatewayIntentBits as Intent } from 'discord-api-types/v10';
import type { DiscordApplication } from '../platform/index.js';

const UNPRIVILEGED =
  Intent.Guilds |
  Intent.GuildMessages |
  Intent.GuildMessageReactions |
  Intent.GuildVoiceStates |
  Intent.GuildScheduledEvents;

/** Asking for an intent that the application was not granted would close every shard. */
export function grantedIntents(application: DiscordApplication): {
  intents: number;
  switchedOff: string[];
} {
  if (application.hasMembersIntent)
    return { intents: UNPRIVILEGED | Intent.GuildMembers, switchedOff: [] };
  return {
    intents: UNPRIVILEGED,
    switchedOff: [
      'Without the Server Members intent, joins, leaves and role changes are not seen as they happen, ' +
        'and only members who have been active are known.',
    ],
  };
}
