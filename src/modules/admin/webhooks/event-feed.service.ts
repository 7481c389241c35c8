import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  EventsService,
  type GuildContext,
  inTransaction,
  type StoredEvent,
} from '../../../platform/index.js';
import { VisibilityService } from '../../core/guilds/index.js';
import { assertKnown } from './webhook-endpoints.service.js';
import { isWanted } from './webhooks.events.js';

export type FeedEvent = StoredEvent & { readonly position: string };

export interface FeedSlice {
  readonly after: string | undefined;
  readonly limit: number;
  /** A type, or a family such as `ban.*`. */
  readonly type: string | undefined;
}

/**
 * A guild's events, oldest first. Writers commit in any order, so they number nothing: a reader
 * numbers what has committed, one reader at a time, and a late event lands after every cursor.
 */
@Injectable()
export class EventFeedService {
  constructor(
    private readonly events: EventsService,
    private readonly visibility: VisibilityService,
  ) {}

  /** Without the events of channels that the actor cannot see. */
  async read(ctx: GuildContext, { after = '0', limit, type }: FeedSlice): Promise<FeedEvent[]> {
    if (type) assertKnown(this.events.types, 'type', type);
    const types = this.events.types.filter((known) => isWanted([type ?? '*'], known));

    const hidden = await this.visibility.hiddenFromActor(ctx);
    const isShown =
      hidden.length === 0
        ? sql`true`
        : sql`coalesce(data ->> 'channel_id' <> all (${hidden}::text[]),
            type <> all (${this.events.privateTypes}::text[]))`;
    return inTransaction(ctx, async ({ db, guildId }) => {
      await db.lock(`event-feed:${guildId}`);
      await db.run(sql`
        with placed as (
          select id, nextval('event_positions') as position
          from (
            select id from events where guild_id = ${guildId} and position is null order by id
          ) as committed)
        update events set position = placed.position from placed
        where guild_id = ${guildId} and events.id = placed.id`);
      return db.rows(sql<FeedEvent>`
        select * from events
        where guild_id = ${guildId} and position > ${after} and type = any (${types}::text[])
          and ${isShown}
        order by position limit ${limit}`);
    });
  }
}
