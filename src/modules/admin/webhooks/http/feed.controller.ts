import { Controller, Get, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  decodeCursor,
  encodeCursor,
  eventSchema,
  GUILD,
  type GuildContext,
  listOf,
  Operation,
  pageQuery,
  presentEvent,
  text,
} from '../../../../platform/index.js';
import { EventFeedService } from '../event-feed.service.js';

const feedQuery = pageQuery.extend({
  type: text(100).optional().meta({ description: 'A type, or a family such as `ban.*`.' }),
});

const feedList = listOf(
  'FeedEntry',
  z.object({
    cursor: z.string().meta({ description: 'Pass it as `cursor` to go on after this event.' }),
    event: eventSchema,
  }),
);

@Controller(GUILD)
export class FeedController {
  constructor(private readonly feed: EventFeedService) {}

  @Get('events')
  @Operation({
    id: 'listEvents',
    summary: 'Read the events of the last 30 days, oldest first',
    description:
      "Keep the last entry's `cursor`, and ask with it later for what has happened since.",
    access: 'read',
    reply: feedList,
  })
  async list(
    @Ctx() ctx: GuildContext,
    @Query({ schema: feedQuery }) { cursor, limit, type }: z.infer<typeof feedQuery>,
  ) {
    const after = decodeCursor('event', cursor);
    const events = await this.feed.read(ctx, { after, limit: limit + 1, type });
    const data = events.slice(0, limit).map((event) => ({
      cursor: encodeCursor('event', event.position),
      event: presentEvent(event),
    }));
    return { data, next_cursor: events.length > limit ? (data.at(-1)?.cursor ?? null) : null };
  }
}
