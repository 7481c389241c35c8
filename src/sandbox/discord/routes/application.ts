import {
  ApplicationFlags,
  GatewayIntentBits as Intent,
  RESTJSONErrorCodes as Code,
} from 'discord-api-types/v10';
import { ApiError, readBody } from '../api-error.js';
import { commandList } from '../limits/commands.js';
import { ownUserPayload, userPayload } from '../payloads.js';
import type { Call } from '../rest/rest-server.js';
import type { DiscordSimulator } from '../simulator.js';

const DAILY_IDENTIFIES = 1000;

export function applicationFlags(grantedIntents: number): number {
  return (
    (grantedIntents & Intent.GuildMembers ? ApplicationFlags.GatewayGuildMembersLimited : 0) |
    (grantedIntents & Intent.MessageContent ? ApplicationFlags.GatewayMessageContentLimited : 0)
  );
}

export function applicationRoutes(discord: DiscordSimulator): void {
  const { rest, bot } = discord;

  rest.on('GET /gateway/bot', () => ({
    url: discord.gatewayUrl,
    shards: discord.shardCount,
    session_start_limit: {
      total: DAILY_IDENTIFIES,
      remaining: DAILY_IDENTIFIES - discord.gateway.identifies,
      reset_after: 86_400_000,
      max_concurrency: discord.maxConcurrency,
    },
  }));

  rest.on('GET /users/@me', () => ownUserPayload(discord));

  rest.on('GET /applications/@me', () => ({
    id: bot.id,
    name: bot.username,
    flags: applicationFlags(discord.grantedIntents),
    bot: userPayload(bot),
  }));

  // Discord adds fields of its own, and leaves out those that are false or empty.
  const listCommands = ({ param }: Call): unknown => {
    if (param('application') !== bot.id)
      throw new ApiError(403, Code.MissingAccess, 'Missing Access');
    const commands = discord.commands.map((command) => ({
      ...command,
      application_id: bot.id,
      version: command.id,
    }));
    return JSON.parse(JSON.stringify(commands), (key, value: unknown) =>
      value === false || (key === 'options' && Array.isArray(value) && value.length === 0)
        ? undefined
        : value,
    );
  };
  rest.on('GET /applications/:application/commands', listCommands);

  rest.on('PUT /applications/:application/commands', (call) => {
    discord.commands = readBody(commandList, call.body).map((command) => ({
      ...command,
      id: discord.commands.find(({ name }) => name === command.name)?.id ?? discord.newId(),
    }));
    return listCommands(call);
  });
}
