import { sql } from 'kysely';
import { type Clock, type Db, idArray, rowsOf } from '../../../platform/index.js';
import { KeyMeter, type Reading } from './key-meter.js';

/** Holding a publisher's row is also what keeps its caps exact across processes. */
export async function lockMeters(db: Db, publisherIds: Iterable<string>, clock: Clock) {
  const readings = await db.rows(sql<Reading>`
    select id, max_bots, recent_clicks, bots, minute_started_at, minute_requests, minute_challenges
    from ad_publishers where id = any (${idArray(publisherIds)}) order by id for no key update`);
  const now = clock.millis();
  return { now, meters: new Map(readings.map((row) => [row.id, new KeyMeter(row, now)])) };
}

export function metersUpdate(meters: ReadonlyMap<string, KeyMeter>) {
  const meter = rowsOf('meter', [...meters.values()], {
    id: ['bigint', ({ id }) => id],
    started: ['bigint', ({ startedAt }) => startedAt],
    requests: ['integer', ({ calls }) => calls.requests],
    challenges: ['integer', ({ calls }) => calls.challenges],
    bots: [
      'text',
      ({ bots, botsChanged }) => (botsChanged ? JSON.stringify(Object.fromEntries(bots)) : null),
    ],
  });
  return sql`
    update ad_publishers publisher
    set minute_started_at = instant_of(meter.started), minute_requests = meter.requests,
      minute_challenges = meter.challenges, bots = coalesce(meter.bots::jsonb, publisher.bots)
    from ${meter} where publisher.id = meter.id`;
}
