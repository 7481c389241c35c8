import { Injectable } from '@nestjs/common';
import { forbidden, type GuildContext, notFound } from '../../../platform/index.js';
import { VisibilityService } from '../../core/guilds/index.js';
import { Ticket } from './tickets.entities.js';

/** A person is shown a ticket only if they see its channel, or did when it was deleted. */
@Injectable()
export class TicketVisibilityService {
  constructor(private readonly visibility: VisibilityService) {}

  hiddenChannelIds(ctx: GuildContext): Promise<string[]> {
    return this.visibility.hiddenFromActor(ctx);
  }

  async assertSees(ctx: GuildContext, { channelId }: Ticket): Promise<void> {
    // Whoever acts in the channel sees it, whatever the directory has heard so far.
    if ('channelId' in ctx && ctx.channelId === channelId) return;
    const hidden = await this.hiddenChannelIds(ctx);
    if (channelId ? hidden.includes(channelId) : hidden.length > 0)
      throw notFound('There is no such ticket among those that you can see.');
  }

  /** For a change that shows the open tickets to more people. */
  async assertMayShare(ctx: GuildContext, field: string, categoryId?: string): Promise<void> {
    const unseen = await ctx.db.em.count(Ticket, {
      guildId: ctx.guildId,
      channelId: await this.hiddenChannelIds(ctx),
      channelDeletedAt: null,
      ...(categoryId && { categoryId }),
    });
    if (unseen > 0)
      throw forbidden(
        `${field}: this would show tickets that you cannot see yourself. Ask an administrator.`,
      );
  }
}
