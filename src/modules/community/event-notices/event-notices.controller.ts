import { Body, Controller, Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  emptyBody,
  GUILD,
  type GuildContext,
  id,
  listOf,
  notFound,
  Operation,
  timestamp,
} from '../../../platform/index.js';
import { EventNoticesService, noNoticeChannel } from './event-notices.service.js';

const eventList = listOf(
  'ScheduledEvent',
  z.object({ id, name: z.string(), starts_at: timestamp }),
);
const noticeSchema = z
  .object({ event_id: id, channel_id: id })
  .meta({ id: 'ScheduledEventNotice' });

@Controller(`${GUILD}/scheduled-events`)
export class EventNoticesController {
  constructor(private readonly notices: EventNoticesService) {}

  @Get()
  @Operation({
    id: 'listScheduledEvents',
    summary: "List the server's scheduled events",
    access: 'read',
    reply: eventList,
    refusals: [notFound],
  })
  async list(@Ctx() ctx: GuildContext) {
    const events = await this.notices.list(ctx);
    const data = events.map((event) => ({
      id: event.id,
      name: event.name,
      starts_at: new Date(event.scheduled_start_time).toISOString(),
    }));
    return { data, next_cursor: null };
  }

  @Post(':event_id/notices')
  @Operation({
    id: 'postScheduledEventNotice',
    summary: 'Post a notice for a scheduled event',
    ownTransactions: true,
    access: 'write',
    status: 202,
    reply: noticeSchema,
    refusals: [notFound, noNoticeChannel],
  })
  async notify(
    @Ctx() ctx: GuildContext,
    @Param('event_id', { schema: id }) eventId: string,
    @Body({ schema: emptyBody }) _body: object,
  ) {
    return { event_id: eventId, channel_id: (await this.notices.notify(ctx, eventId)).channelId };
  }
}
