import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  Every,
  HOUR,
  idArray,
  inTransaction,
  type SystemContext,
} from '../../../platform/index.js';
import { dayOf } from '../days.js';

const COUNTED_DAYS = 30;

/** Keeps the count of recent clicks that sets each key's rate tier. */
@Injectable()
export class RateTiersService {
  constructor(private readonly clock: Clock) {}

  async countClick({ db }: SystemContext, publisherId: string): Promise<void> {
    await db.run(
      sql`update ad_publishers set recent_clicks = recent_clicks + 1 where id = ${publisherId}`,
    );
  }

  async recount({ db }: SystemContext, publisherIds: Iterable<string>): Promise<void> {
    const ids = idArray(publisherIds);
    await db.run(
      sql`select from ad_publishers where id = any (${ids}) order by id for no key update`,
    );
    await db.run(sql`
      update ad_publishers publisher set recent_clicks = (
        select coalesce(sum(clicks), 0) from ad_tallies
        where publisher_id = publisher.id and day > ${dayOf(this.clock.millis()) - COUNTED_DAYS})
      where id = any (${ids})`);
  }

  /** One publisher at a time, since its requests wait while its row is locked. */
  @Every(HOUR, 'ads.age_clicks')
  async ageClicks(ctx: SystemContext): Promise<void> {
    const publishers = await ctx.db.rows(
      sql<{ id: string }>`select id from ad_publishers where recent_clicks > 0`,
    );
    for (const { id } of publishers) await inTransaction(ctx, (tx) => this.recount(tx, [id]));
  }
}
