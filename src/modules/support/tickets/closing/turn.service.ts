import { Injectable } from '@nestjs/common';
import { type APIMessage, PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { generalFeature, type GuildContext, SettingsService } from '../../../../platform/index.js';
import { GuildDirectoryService } from '../../../core/guilds/index.js';
import { MessageHistoryService } from '../channels/message-history.service.js';
import { TicketsService } from '../tickets.service.js';
import type { Ticket } from '../tickets.entities.js';

/** Times are in milliseconds. */
export interface Turn {
  /** The staff's latest message, or 0. */
  readonly answeredAt: number;
  /** Since when the staff owe an answer. Nothing, if the last word is theirs. */
  readonly waitingSince: number | undefined;
}

/** Works out whose turn it is in a ticket. It reads only who wrote and when, never the text. */
@Injectable()
export class TurnService {
  constructor(
    private readonly tickets: TicketsService,
    private readonly history: MessageHistoryService,
    private readonly directory: GuildDirectoryService,
    private readonly settings: SettingsService,
  ) {}

  async of(ctx: GuildContext, ticket: Ticket, channelId: string): Promise<Turn> {
    const messages = await this.history.latestWritten(ctx, channelId);
    const staffIds = await this.staffAmong(ctx, ticket, messages);
    const answer = messages.findIndex(({ author }) => staffIds.has(author.id));
    const timeOf = (index: number) => Date.parse(messages[index]?.timestamp ?? '');
    if (answer < 0) return { answeredAt: 0, waitingSince: ticket.createdAt.getTime() };
    // From the first unanswered message, so that asking again puts no reminder off.
    return {
      answeredAt: timeOf(answer),
      waitingSince: answer > 0 ? timeOf(answer - 1) : undefined,
    };
  }

  /** In their own ticket, one of the staff is a member like any other. */
  private async staffAmong(
    ctx: GuildContext,
    ticket: Ticket,
    messages: readonly APIMessage[],
  ): Promise<Set<string>> {
    const openerId = await this.tickets.openerId(ctx, ticket);
    const authorIds = new Set(messages.map(({ author }) => author.id));
    const roleIds = [
      ...(await this.tickets.staffRoleIds(ctx, ticket.categoryId)),
      ...(await this.settings.get(ctx, generalFeature)).admin_role_ids,
    ];
    const staffIds = new Set<string>();
    for (const [userId, member] of await this.directory.members(ctx, [...authorIds])) {
      if (userId === openerId) continue;
      const isStaff =
        member.roleIds.some((id) => roleIds.includes(id)) ||
        (await this.directory.authorityOf(ctx, userId, member.roleIds)).permissions() &
          Can.ManageGuild;
      if (isStaff) staffIds.add(userId);
    }
    return staffIds;
  }
}
