import {
  ChannelType,
  GatewayIntentBits as Intent,
  PermissionFlagsBits as Can,
  RESTJSONErrorCodes as Code,
} from 'discord-api-types/v10';
import { z } from 'zod';
import { compareIds, createdAt, DAY } from '../../../platform/index.js';
import { ApiError, missingAccess, missingPermissions, readBody } from '../api-error.js';
import { isDistinct } from '../limits/message.js';
import type { SimMessage } from '../message.js';
import { assertTwoFactor } from '../server-rules.js';
import type { DiscordSimulator } from '../simulator.js';
import { assertNotArchived } from '../threads.js';
import { messageOf, placeOf } from './messages.js';

const OLDEST_IN_BULK = 14 * DAY;

const historyQuery = z
  .strictObject({
    limit: z.coerce.number().int().min(1).max(100).default(50),
    before: z.string().optional(),
    after: z.string().optional(),
  })
  .refine(({ before, after }) => !(before && after), 'only one of before and after');
const bulkBody = z.strictObject({
  messages: z.array(z.string()).min(2).max(100).refine(isDistinct, 'an id is given twice'),
});

/** Reading a channel's messages, and deleting them in bulk. */
export function historyRoutes(discord: DiscordSimulator): void {
  const { rest, bot, clock, directMessages } = discord;

  const readable = (message: SimMessage): object =>
    discord.grantedIntents & Intent.MessageContent ||
    message.author === bot ||
    message.content.includes(`<@${bot.id}>`)
      ? message.payload()
      : { ...message.payload(), content: '', embeds: [], attachments: [], components: [] };

  rest.on('GET /channels/:channel/messages', (call) => {
    const { limit, before, after } = readBody(historyQuery, Object.fromEntries(call.query));
    const pageOf = (messages: SimMessage[]): object[] =>
      (after
        ? messages.filter(({ id }) => compareIds(id, after) > 0).slice(0, limit)
        : messages.filter(({ id }) => !before || compareIds(id, before) < 0).slice(-limit)
      )
        .reverse()
        .map(readable);
    if (directMessages.handles(call)) return pageOf(directMessages.history(call));

    const { guild, channel, permissions } = placeOf(discord, call);
    if (channel.type === ChannelType.GuildVoice && !(permissions & Can.Connect))
      throw missingAccess();
    if (!(permissions & Can.ReadMessageHistory)) return [];
    return pageOf(guild.messagesIn(channel));
  });

  rest.on('GET /channels/:channel/messages/:message', (call) => {
    const place = placeOf(discord, call);
    if (!(place.permissions & Can.ReadMessageHistory)) throw missingAccess();
    return readable(messageOf(place, call));
  });

  rest.on('POST /channels/:channel/messages/bulk-delete', (call) => {
    const { guild, channel, permissions } = placeOf(discord, call);
    const { messages: ids } = readBody(bulkBody, call.body);
    if (!(permissions & Can.ManageMessages)) throw missingPermissions();
    assertTwoFactor(guild);
    assertNotArchived(channel);
    if (ids.some((id) => clock.millis() - createdAt(id).getTime() > OLDEST_IN_BULK)) {
      throw new ApiError(
        400,
        Code.OneOfTheMessagesProvidedWasTooOldForBulkDelete,
        'A message is too old to bulk delete',
      );
    }
    for (const message of guild.messagesIn(channel))
      if (ids.includes(message.id)) message.isDeleted = true;
    const data = { ids, channel_id: channel.id, guild_id: guild.id };
    guild.emitIn(channel, 'MESSAGE_DELETE_BULK', data, { intent: Intent.GuildMessages });
  });
}
