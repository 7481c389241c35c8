import {
  ChannelType,
  PermissionFlagsBits as Can,
  RESTJSONErrorCodes as Code,
} from 'discord-api-types/v10';
import { ApiError, found, missingAccess, missingPermissions } from '../api-error.js';
import type { SimGuild } from '../guild.js';
import { type MessageBody, NONCE_WINDOW_MS, readMessage } from '../limits/message.js';
import type { SimMessage } from '../message.js';
import { isShutOutOfThread, permissionsOf, sendPermission } from '../permissions.js';
import type { Call } from '../rest/rest-server.js';
import { assertMayUpload, assertTwoFactor } from '../server-rules.js';
import type { DiscordSimulator } from '../simulator.js';
import type { ChannelState } from '../state.js';
import { assertNotArchived, assertNotLocked } from '../threads.js';

const UNDELETABLE_TYPES = [1, 2, 3, 4, 5, 21];
const PINGS_BY_DEFAULT = ['users', 'roles', 'everyone'];
const WITHOUT_MESSAGES = [
  ChannelType.GuildCategory,
  ChannelType.GuildForum,
  ChannelType.GuildMedia,
];

export interface Place {
  readonly guild: SimGuild;
  readonly channel: ChannelState;
  readonly permissions: bigint;
}

/** The channel of a call, which the bot must be able to view. */
export function placeOf(discord: DiscordSimulator, { param }: Call): Place {
  const id = param('channel');
  const guild = found(discord.guildsByChannel.get(id), Code.UnknownChannel, 'Channel');
  const channel = found(guild.channels.get(id), Code.UnknownChannel, 'Channel');
  const permissions = guild.hasBot ? permissionsOf(guild, guild.bot, channel) : 0n;
  if (!(permissions & Can.ViewChannel) || isShutOutOfThread(guild.bot, channel, permissions))
    throw missingAccess();
  return { guild, channel, permissions };
}

export function messageOf({ guild, channel }: Place, { param }: Call): SimMessage {
  return found(
    guild.messagesIn(channel).find(({ id }) => id === param('message')),
    Code.UnknownMessage,
    'Message',
  );
}

function checkContent(
  { guild, permissions }: Place,
  { embeds = [], files, poll, tts }: MessageBody,
): void {
  if (tts && !(permissions & Can.SendTTSMessages)) throw missingPermissions();
  if (poll && !(permissions & Can.SendPolls)) throw missingPermissions();
  if (embeds.length > 0 && !(permissions & Can.EmbedLinks)) throw missingPermissions();
  if (files.length > 0 && !(permissions & Can.AttachFiles)) throw missingPermissions();
  assertMayUpload(guild, files);
}

export function messageRoutes(discord: DiscordSimulator): void {
  const { rest, bot, clock, directMessages } = discord;
  const byNonce = new Map<string, { message: SimMessage; at: number }>();

  rest.on('POST /users/@me/channels', (call) => directMessages.open(call));

  rest.on('POST /channels/:channel/messages', (call) => {
    if (directMessages.handles(call)) return directMessages.send(call);
    const place = placeOf(discord, call);
    const { guild, channel, permissions } = place;
    if (WITHOUT_MESSAGES.includes(channel.type))
      throw new ApiError(400, Code.CannotSendMessagesInNonTextChannel, 'Not a text channel');
    if (!(permissions & sendPermission(channel))) throw missingPermissions();
    assertNotLocked(channel, permissions);
    const body = readMessage(call.body, call.files);
    checkContent(place, body);

    const earlier = body.enforce_nonce ? byNonce.get(String(body.nonce)) : undefined;
    if (earlier && clock.millis() - earlier.at < NONCE_WINDOW_MS) return earlier.message.payload();

    const message = guild.draft(channel, bot).write(body, PINGS_BY_DEFAULT);
    if (!(permissions & Can.MentionEveryone))
      message.pings = message.pings.filter((id) => guild.members.has(id));
    if (body.nonce !== undefined) byNonce.set(String(body.nonce), { message, at: clock.millis() });
    return guild.publish(message).payload();
  });

  rest.on('PATCH /channels/:channel/messages/:message', (call) => {
    const place = placeOf(discord, call);
    const message = messageOf(place, call);
    if (message.author !== bot)
      throw new ApiError(
        403,
        Code.CannotEditMessageAuthoredByAnotherUser,
        "Cannot edit another user's message",
      );
    assertNotArchived(place.channel);
    assertNotLocked(place.channel, place.permissions);
    const body = readMessage(call.body, call.files, true);
    checkContent(place, body);
    return message.edit(body, PINGS_BY_DEFAULT).payload();
  });

  rest.on('DELETE /channels/:channel/messages/:message', (call) => {
    if (directMessages.handles(call)) return directMessages.remove(call);
    const place = placeOf(discord, call);
    const message = messageOf(place, call);
    if (message.author !== bot && !(place.permissions & Can.ManageMessages))
      throw missingPermissions();
    if (message.author !== bot) assertTwoFactor(place.guild);
    assertNotArchived(place.channel);
    if (UNDELETABLE_TYPES.includes(message.type))
      throw new ApiError(400, Code.CannotExecuteActionOnSystemMessage, 'This is a system message');
    place.guild.deleteMessage(message);
    return undefined;
  });

  rest.on('PUT /channels/:channel/messages/:message/reactions/:emoji/@me', (call) => {
    const place = placeOf(discord, call);
    const message = messageOf(place, call);
    const emoji = call.param('emoji');
    const isFirst = !message.reactions.get(emoji)?.size;
    const needed = Can.ReadMessageHistory | (isFirst ? Can.AddReactions : 0n);
    if ((place.permissions & needed) !== needed) throw missingPermissions();
    assertNotArchived(place.channel);
    place.guild.bot.reacts(message, emoji);
  });
}
