import { RESTJSONErrorCodes as Code } from 'discord-api-types/v10';
import { ApiError, found } from '../api-error.js';
import type { Exchange } from '../interactions/exchange.js';
import type { Call } from '../rest/rest-server.js';
import type { DiscordSimulator } from '../simulator.js';

export function interactionRoutes(discord: DiscordSimulator): void {
  const { rest, exchanges } = discord;

  rest.on('POST /interactions/:id/:token/callback', ({ param, body, files }) => {
    const exchange = exchanges.get(param('token'));
    found(
      exchange?.id === param('id') ? exchange : undefined,
      Code.UnknownInteraction,
      'interaction',
    ).callback(body, files);
  });

  const exchangeOf = ({ param }: Call): Exchange => {
    const exchange = exchanges.get(param('token'));
    if (!exchange || param('application') !== discord.bot.id)
      throw new ApiError(401, Code.InvalidWebhookToken, 'Invalid Webhook Token');
    return exchange;
  };
  const original = '/webhooks/:application/:token/messages/@original';
  rest.on('POST /webhooks/:application/:token', (call) =>
    exchangeOf(call).followUp(call.body, call.files).payload(),
  );
  rest.on(`GET ${original}`, (call) => exchangeOf(call).readOriginal());
  rest.on(`PATCH ${original}`, (call) =>
    exchangeOf(call).editOriginal(call.body, call.files).payload(),
  );
  rest.on(`DELETE ${original}`, (call) => exchangeOf(call).deleteOriginal());
}
