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
  const intents = UNPRIVILEGED | (application.hasContentIntent ? Intent.MessageContent : 0);
  if (application.hasMembersIntent)
    return { intents: intents | Intent.GuildMembers, switchedOff: [] };
  return {
    intents,
    switchedOff: [
      'Without the Server Members intent, joins, leaves and role changes are not seen as they happen, ' +
        'and only members who have been active are known.',
    ],
  };
}
