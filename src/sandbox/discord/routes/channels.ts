import {
  ChannelType,
  PermissionFlagsBits as Can,
  RESTJSONErrorCodes as Code,
} from 'discord-api-types/v10';
import { z } from 'zod';
import { MINUTE } from '../../../platform/index.js';
import {
  ApiError,
  Sublimited,
  found,
  invalidField,
  missingPermissions,
  readBody,
  wrongType,
} from '../api-error.js';
import type { SimGuild } from '../guild.js';
import { canView, channelPayload } from '../payloads.js';
import { isThread, permissionsOf } from '../permissions.js';
import type { Call } from '../rest/rest-server.js';
import { assertTwoFactor, assertWordsAllowed } from '../server-rules.js';
import type { DiscordSimulator } from '../simulator.js';
import type { ChannelState, OverwriteState } from '../state.js';
import { guildOf } from './members.js';
import { type Place, placeOf } from './messages.js';
import { editThread } from './threads.js';

const MAX_CHANNELS = 500;
const MAX_IN_CATEGORY = 50;
const RENAMES = { limit: 2, windowMs: 10 * MINUTE };

/** Discord's manual has these as strings, and its OpenAPI document as integers. */
const bits = z
  .union([z.string().regex(/^\d+$/), z.int().min(0)])
  .nullish()
  .transform((value) => BigInt(value ?? 0));
const overwriteBody = z.strictObject({ type: z.literal([0, 1]), allow: bits, deny: bits });
const editBody = z.strictObject({
  name: z.string().min(1).max(100).optional(),
  topic: z.string().max(1024).nullish(),
  parent_id: z.string().nullish(),
  rate_limit_per_user: z.int().min(0).max(21_600).nullish(),
  permission_overwrites: z
    .array(overwriteBody.extend({ id: z.string() }))
    .max(1000)
    .optional(),
});
const createBody = editBody
  .required({ name: true })
  .extend({ type: z.enum(ChannelType).default(ChannelType.GuildText) });

/** An overwrite may allow or deny only what the bot itself may do, in the server or the category. */
function assertHeld(
  guild: SimGuild,
  parentId: string | null | undefined,
  overwrites: readonly OverwriteState[],
  barred = 0n,
): void {
  const inGuild = permissionsOf(guild, guild.bot);
  const inCategory = permissionsOf(guild, guild.bot, guild.channels.get(parentId ?? ''));
  const usable = inGuild & Can.Administrator ? inGuild : (inGuild | inCategory) & ~barred;
  if (overwrites.some(({ allow, deny }) => (allow | deny) & ~usable)) throw missingPermissions();
}

/** The bot must see and manage a category to put a channel in it, and there must be room. */
function assertMayAddTo(guild: SimGuild, parentId: string): void {
  const category = guild.channels.get(parentId);
  if (category?.type !== ChannelType.GuildCategory)
    throw invalidField('parent_id', 'CHANNEL_PARENT_INVALID', 'Not a category');
  if (!(permissionsOf(guild, guild.bot, category) & Can.ManageChannels)) throw missingPermissions();
  const children = [...guild.channels.values()].filter((one) => one.parentId === parentId);
  if (children.length >= MAX_IN_CATEGORY)
    throw invalidField('parent_id', 'CHANNEL_PARENT_MAX_CHANNELS', 'The category is full');
}

function countRename(channel: ChannelState, now: number): void {
  const recent = (channel.renamedAt ?? []).filter((at) => at > now - RENAMES.windowMs);
  if (recent.length >= RENAMES.limit)
    throw new Sublimited(Math.min(...recent) + RENAMES.windowMs - now);
  channel.renamedAt = [...recent, now];
}

/** Channels and their permission overwrites. */
export function channelRoutes(discord: DiscordSimulator): void {
  const { rest } = discord;

  const managed = (call: Call): Place => {
    const place = placeOf(discord, call);
    const needed = isThread(place.channel) ? Can.ManageThreads : Can.ManageChannels;
    if (!(place.permissions & needed)) throw missingPermissions();
    assertTwoFactor(place.guild);
    return place;
  };
  const overwritable = (call: Call): Place => {
    const place = placeOf(discord, call);
    if (isThread(place.channel)) throw wrongType();
    if (!(place.permissions & Can.ManageRoles)) throw missingPermissions();
    assertTwoFactor(place.guild);
    return place;
  };

  rest.on('GET /channels/:channel', (call) => {
    const { guild, channel } = placeOf(discord, call);
    return channelPayload(guild, channel);
  });

  rest.on('GET /guilds/:guild/channels', (call) => {
    const guild = guildOf(discord, call);
    return [...guild.channels.values()]
      .filter((channel) => !isThread(channel) && canView(guild, guild.bot, channel))
      .map((channel) => channelPayload(guild, channel));
  });

  rest.on('POST /guilds/:guild/channels', (call) => {
    const guild = guildOf(discord, call);
    const body = readBody(createBody, call.body);
    if (body.parent_id) assertMayAddTo(guild, body.parent_id);
    else if (!(permissionsOf(guild, guild.bot) & Can.ManageChannels)) throw missingPermissions();
    assertTwoFactor(guild);
    assertWordsAllowed(guild, body);
    if ([...guild.channels.values()].filter((one) => !isThread(one)).length >= MAX_CHANNELS)
      throw new ApiError(400, Code.MaximumNumberOfGuildChannelsReached, 'Too many channels');
    assertHeld(guild, body.parent_id, body.permission_overwrites ?? [], Can.ManageRoles);
    const parent = guild.channels.get(body.parent_id ?? '');
    const channel = guild.addChannel(body.name, {
      type: body.type,
      parent,
      topic: body.topic,
      slowmodeSeconds: body.rate_limit_per_user ?? 0,
      overwrites: body.permission_overwrites ?? [...(parent?.overwrites ?? [])],
    });
    return channelPayload(guild, channel);
  });

  rest.on('PATCH /channels/:channel', (call) => {
    const place = placeOf(discord, call);
    if (isThread(place.channel)) return editThread(place, call.body);
    const { guild, channel } = managed(call);
    const body = readBody(editBody, call.body);
    assertWordsAllowed(guild, body);
    if (body.name !== undefined || body.topic !== undefined)
      countRename(channel, discord.clock.millis());
    if (body.parent_id && body.parent_id !== channel.parentId)
      assertMayAddTo(guild, body.parent_id);
    if (body.rate_limit_per_user && channel.type === ChannelType.GuildAnnouncement)
      throw wrongType();
    if (body.permission_overwrites) {
      assertHeld(
        overwritable(call).guild,
        body.parent_id ?? channel.parentId,
        body.permission_overwrites,
      );
      channel.overwrites = body.permission_overwrites;
    }
    channel.name = body.name ?? channel.name;
    if (body.topic !== undefined) channel.topic = body.topic;
    if (body.parent_id !== undefined) channel.parentId = body.parent_id;
    if (body.rate_limit_per_user !== undefined)
      channel.slowmodeSeconds = body.rate_limit_per_user ?? 0;
    guild.emitChannel('UPDATE', channel);
    return channelPayload(guild, channel);
  });

  rest.on('DELETE /channels/:channel', (call) => {
    const { guild, channel } = managed(call);
    const payload = channelPayload(guild, channel);
    guild.deleteChannel(channel);
    for (const child of guild.channels.values()) {
      if (child.parentId !== channel.id || isThread(child)) continue;
      child.parentId = null;
      guild.emitChannel('UPDATE', child);
    }
    return payload;
  });

  rest.on('PUT /channels/:channel/permissions/:target', (call) => {
    const { guild, channel } = overwritable(call);
    const overwrite = { id: call.param('target'), ...readBody(overwriteBody, call.body) };
    const target = overwrite.type === 0 ? guild.roles : discord.users;
    found(target.get(overwrite.id), Code.UnknownPermissionOverwrite, 'Overwrite');
    // The call carries the whole overwrite, and what it leaves as it was is taken to need no permission.
    const { allow = 0n, deny = 0n } =
      channel.overwrites.find(({ id }) => id === overwrite.id) ?? {};
    assertHeld(guild, channel.parentId, [
      { ...overwrite, allow: overwrite.allow ^ allow, deny: overwrite.deny ^ deny },
    ]);
    guild.overwrite(channel, overwrite, overwrite);
  });

  rest.on('DELETE /channels/:channel/permissions/:target', (call) => {
    const { guild, channel } = overwritable(call);
    channel.overwrites = channel.overwrites.filter(({ id }) => id !== call.param('target'));
    guild.emitChannel('UPDATE', channel);
  });
}
