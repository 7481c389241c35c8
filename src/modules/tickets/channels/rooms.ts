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
  DiscordApplication,
  type GuildContext,
  GuildRest,
  idsIn,
  isRejection,
  Settings,
  truncate,
} from '../../../platform/index.js';
import { assertBotHolds, type Channel, Directory, notAMember } from '../../guilds/index.js';
import { TicketBook } from '../ticket-book.js';
import { Ticket, TicketOverflow } from '../tickets.entities.js';
import { ticketsFeature } from '../tickets.feature.js';

const MAX_IN_CATEGORY = 50;

export const TAKING_PART =
  Can.ViewChannel | Can.SendMessages | Can.ReadMessageHistory | Can.EmbedLinks | Can.AttachFiles;

/** Makes the private channel of a ticket, wherever there is room. */
@Injectable()
export class TicketRooms {
  constructor(
    private readonly book: TicketBook,
    private readonly directory: Directory,
    private readonly settings: Settings,
    private readonly rest: GuildRest,
    private readonly application: DiscordApplication,
  ) {}

  /** The bot can grant only what it holds. */
  async assertPossible(ctx: GuildContext): Promise<void> {
    const bot = await this.directory.botAuthority(ctx);
    assertBotHolds(bot.permissions(), Can.ManageChannels | Can.ManageRoles | TAKING_PART);
  }

  async assertMember(ctx: GuildContext, userId: string): Promise<void> {
    await this.directory.assertPerson(ctx, userId);
    const member = await this.directory.member(ctx, userId);
    if (!member || member.leftAt) throw notAMember('That person is not in this server.');
  }

  /** Who should see the ticket, by id. A staff role that has been deleted is left out. */
  async audience(ctx: GuildContext, ticket: Ticket): Promise<Map<string, OverwriteType>> {
    const staff = await this.book.staffRoleIds(ctx, ticket.categoryId);
    const roles = (await this.directory.roles(ctx)).filter((role) => staff.includes(role.id));
    const userIds = [this.application.botUserId, ...idsIn(ticket.userId), ...ticket.memberIds];
    return new Map<string, OverwriteType>([
      ...roles.map((role) => [role.id, OverwriteType.Role] as const),
      ...userIds.map((userId) => [userId, OverwriteType.Member] as const),
    ]);
  }

  async create(ctx: GuildContext, ticket: Ticket): Promise<APITextChannel> {
    const body = {
      type: ChannelType.GuildText,
      name: ticket.name,
      topic: markOf(ticket),
      permission_overwrites: privateTo(ctx, await this.audience(ctx, ticket)),
    };
    const { discord_category_id: chosenId } = await this.settings.get(ctx, ticketsFeature);
    const chosen = chosenId && (await this.directory.channel(ctx, chosenId));
    if (!chosen) return this.post(ctx, body);

    const parentIds = await this.withOverflows(ctx, chosen.id);
    const channels = await this.directory.channels(ctx);
    for (const parentId of parentIds) {
      if (channels.filter((channel) => channel.parentId === parentId).length >= MAX_IN_CATEGORY)
        continue;
      try {
        return await this.post(ctx, { ...body, parent_id: parentId });
      } catch (error) {
        // The count can be behind, and a full category has no error code of its own.
        const isFull =
          isRejection(error, Code.InvalidFormBodyOrContentType) &&
          JSON.stringify(error.rawError).includes('"parent_id"');
        if (!isFull) throw error;
      }
    }
    return this.post(ctx, {
      ...body,
      parent_id: await this.overflow(ctx, chosen, parentIds.length + 1),
    });
  }

  /** Also the channels of attempts whose answer never arrived. */
  async findMade(ctx: GuildContext, ticket: Ticket): Promise<APITextChannel[]> {
    const channels = await this.rest.get<APITextChannel[]>(ctx, Routes.guildChannels(ctx.guildId));
    return channels.filter(({ topic }) => topic === markOf(ticket));
  }

  /** Discord's library repeats a request that times out, which can make a channel twice. */
  async removeTwins(ctx: GuildContext, ticket: Ticket): Promise<void> {
    const isTwin = (channel: { id: string; name: string }) =>
      channel.id !== ticket.channelId && channel.name === firstNameOf(ticket.number);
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
      join channels on (channels.guild_id, id) = (overflow.guild_id, channel_id)
      where overflow.guild_id = ${guildId} and full_channel_id = ${chosenId} and not is_deleted
      order by id`);
    return [chosenId, ...rows.map((found) => found.id)];
  }

  private async overflow(ctx: GuildContext, full: Channel, ordinal: number): Promise<string> {
    const made = await this.post(ctx, {
      type: ChannelType.GuildCategory,
      name: `${full.isHidden ? 'Tickets' : truncate(full.name, 95)} ${ordinal}`,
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

  private post(ctx: GuildContext, body: object): Promise<APITextChannel> {
    return this.rest.post(ctx, Routes.guildChannels(ctx.guildId), {
      body,
      reason: 'A ticket was opened',
    });
  }
}

export function firstNameOf(number: number): string {
  return `ticket-${String(number).padStart(4, '0')}`;
}

function markOf(ticket: Ticket): string {
  return `Ticket #${ticket.number} · ${ticket.id}`;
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
