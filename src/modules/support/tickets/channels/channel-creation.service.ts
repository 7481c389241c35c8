import { Injectable } from '@nestjs/common';
import {
  type APITextChannel,
  ChannelType,
  OverwriteType,
  PermissionFlagsBits as Can,
  RESTJSONErrorCodes as Code,
  Routes,
} from 'discord-api-types/v10';
import { sql } from 'kysely';
import {
  Blocked,
  DiscordApplicationService,
  type GuildContext,
  GuildRestClient,
  idsIn,
  invalidRequest,
  isRejection,
  On,
  ProblemsService,
  SettingsService,
  type SettingsChange,
  settingsChanged,
  truncate,
} from '../../../../platform/index.js';
import {
  assertBotHolds,
  type Channel,
  CHANNELS,
  GuildDirectoryService,
  isThread,
  lacking,
} from '../../../core/guilds/index.js';
import { TicketsService } from '../tickets.service.js';
import { Ticket, TicketOverflow } from '../tickets.entities.js';
import { ticketsFeature } from '../tickets.feature.js';
import {
  channelWordings,
  isMadeFor,
  isNamedAfter,
  overflowWordings,
  refusesField,
  refusesWording,
  type Wordings,
} from './names.js';

const MAX_IN_CATEGORY = 50;
const MAX_CHANNELS = 500;

export const TAKING_PART =
  Can.ViewChannel | Can.SendMessages | Can.ReadMessageHistory | Can.EmbedLinks | Can.AttachFiles;

/** Makes the private channel of a ticket, wherever there is room. */
@Injectable()
export class ChannelCreationService {
  constructor(
    private readonly tickets: TicketsService,
    private readonly directory: GuildDirectoryService,
    private readonly problems: ProblemsService,
    private readonly settings: SettingsService,
    private readonly rest: GuildRestClient,
    private readonly application: DiscordApplicationService,
  ) {}

  /** The bot can grant only what it holds. */
  async assertPossible(ctx: GuildContext): Promise<void> {
    const bot = await this.directory.botAuthority(ctx);
    assertBotHolds(bot.permissions(), Can.ManageChannels | Can.ManageRoles | TAKING_PART);
  }

  @On(settingsChanged)
  async checkCategory(tx: GuildContext, { feature, changes }: SettingsChange): Promise<void> {
    const [chosenId] = feature === ticketsFeature ? idsIn(changes.discord_category_id?.to) : [];
    const chosen = chosenId && (await this.directory.channel(tx, chosenId));
    if (!chosen) return;
    const bot = await this.directory.botAuthority(tx);
    const needed = (Can.ViewChannel | Can.ManageChannels) & bot.permissions();
    const missing = lacking(bot.permissions(chosen), needed);
    if (missing.length > 0)
      throw invalidRequest(
        `discord_category_id: the bot cannot make channels there. In that category's permissions, give it ${missing.join(' and ')}.`,
      );
  }

  /** Who should see the ticket, by id. A staff role that has been deleted is left out. */
  async audience(ctx: GuildContext, ticket: Ticket): Promise<Map<string, OverwriteType>> {
    const staff = await this.tickets.staffRoleIds(ctx, ticket.categoryId);
    const roles = (await this.directory.roles(ctx)).filter((role) => staff.includes(role.id));
    const openerId = await this.tickets.openerId(ctx, ticket);
    const userIds = [this.application.botUserId, ...idsIn(openerId), ...ticket.memberIds];
    return new Map<string, OverwriteType>([
      ...roles.map((role) => [role.id, OverwriteType.Role] as const),
      ...userIds.map((userId) => [userId, OverwriteType.Member] as const),
    ]);
  }

  /** A ticket is private by its own overwrites, so it can do without its Discord category. */
  async create(ctx: GuildContext, ticket: Ticket): Promise<APITextChannel> {
    const overwrites = privateTo(ctx, await this.audience(ctx, ticket));
    const makeIn = (parentId?: string) =>
      this.post(ctx, channelWordings(ticket), {
        type: ChannelType.GuildText,
        parent_id: parentId,
        permission_overwrites: overwrites,
      });
    const { discord_category_id: chosenId } = await this.settings.get(ctx, ticketsFeature);
    const chosen = chosenId && (await this.directory.channel(ctx, chosenId));
    if (!chosen) return makeIn();

    const parentIds = await this.withOverflows(ctx, chosen.id);
    const channels = (await this.directory.channels(ctx)).filter((one) => !isThread(one));
    try {
      for (const parentId of parentIds) {
        if (channels.filter((one) => one.parentId === parentId).length >= MAX_IN_CATEGORY) continue;
        try {
          return await makeIn(parentId);
        } catch (error) {
          // The count can be behind, and a full category has no error code of its own.
          if (!refusesField(error, 'parent_id')) throw error;
        }
      }
      // The server's last free place goes to the ticket, not to another category.
      if (channels.length + 2 <= MAX_CHANNELS)
        return await makeIn(await this.overflow(ctx, ticket, chosen, parentIds.length + 1));
    } catch (error) {
      const isOutOfReach =
        error instanceof Blocked &&
        isRejection(error, Code.MissingAccess, Code.MissingPermissions, Code.UnknownChannel);
      if (isOutOfReach)
        await this.problems.raise(ctx, error.obstacle, 'Tickets are made outside that category.');
      else if (!refusesField(error, 'parent_id') && !refusesWording(error, 'name')) throw error;
    }
    return makeIn();
  }

  /** Also the channels of attempts whose answer never arrived. */
  async findMade(ctx: GuildContext, ticket: Ticket): Promise<APITextChannel[]> {
    const channels = await this.rest.get<APITextChannel[]>(ctx, Routes.guildChannels(ctx.guildId));
    return channels.filter((channel) => isMadeFor(ticket, channel));
  }

  /** Discord's library repeats a request that times out, which can make a channel twice. */
  async removeTwins(ctx: GuildContext, ticket: Ticket): Promise<void> {
    const isTwin = (channel: { id: string; name: string }) =>
      channel.id !== ticket.channelId && isNamedAfter(ticket, channel.name);
    if (!(await this.directory.channels(ctx)).some(isTwin)) return;
    for (const twin of (await this.findMade(ctx, ticket)).filter(isTwin)) {
      if (twin.last_message_id) continue;
      await this.rest
        .delete(ctx, Routes.channel(twin.id), { reason: 'Made twice' })
        .catch((error: unknown) => {
          if (!isRejection(error)) throw error;
        });
    }
  }

  private async withOverflows({ db, guildId }: GuildContext, chosenId: string): Promise<string[]> {
    const rows = await db.rows(sql<{ id: string }>`
      select id from ticket_overflows overflow
      join ${CHANNELS} channels on (channels.guild_id, id) = (overflow.guild_id, channel_id)
      where overflow.guild_id = ${guildId} and full_channel_id = ${chosenId} and not is_deleted
      order by id`);
    return [chosenId, ...rows.map((found) => found.id)];
  }

  private async overflow(
    ctx: GuildContext,
    ticket: Ticket,
    full: Channel,
    ordinal: number,
  ): Promise<string> {
    const name = `${full.isHidden ? 'Tickets' : truncate(full.name, 95)} ${ordinal}`;
    const made = await this.post(ctx, overflowWordings(name, ticket), {
      type: ChannelType.GuildCategory,
      permission_overwrites: privateTo(
        ctx,
        new Map([[this.application.botUserId, OverwriteType.Member]]),
      ),
    });
    await this.directory.admitChannel(ctx, made);
    await ctx.db.em.insert(TicketOverflow, {
      guildId: ctx.guildId,
      channelId: made.id,
      fullChannelId: full.id,
    });
    return made.id;
  }

  /** Goes on to the next name or topic for as long as Discord refuses one. */
  private async post(ctx: GuildContext, wordings: Wordings, body: object): Promise<APITextChannel> {
    const { names, topics } = wordings;
    try {
      return await this.rest.post(ctx, Routes.guildChannels(ctx.guildId), {
        body: { ...body, name: names[0], topic: topics[0] },
        reason: 'A ticket was opened',
      });
    } catch (error) {
      const skipsName = names.length > 1 && refusesWording(error, 'name');
      const skipsTopic = topics.length > 1 && refusesWording(error, 'topic');
      if (!skipsName && !skipsTopic) throw error;
      const left = {
        names: skipsName ? names.slice(1) : names,
        topics: skipsTopic ? topics.slice(1) : topics,
      };
      return this.post(ctx, left, body);
    }
  }
}

function privateTo({ guildId }: GuildContext, audience: ReadonlyMap<string, OverwriteType>) {
  return [
    { id: guildId, type: OverwriteType.Role, deny: Number(Can.ViewChannel) },
    ...[...audience].map(([targetId, type]) => ({
      id: targetId,
      type,
      allow: Number(TAKING_PART),
    })),
  ];
}
