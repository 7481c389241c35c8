import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { Clock, MetricsService, MINUTE, ScopesService } from '../../../platform/index.js';

const LATE_AFTER_MS = 5 * MINUTE;

/** Tells the operator of cycles that have ended and are not paid yet. */
@Injectable()
export class LateCyclesService {
  constructor(metrics: MetricsService, scopes: ScopesService, clock: Clock) {
    const late = metrics.settable(
      'cycle_payouts_late',
      'Cycles that ended over five minutes ago, and are not closed and paid.',
    );
    metrics.beforeScrape(async () => {
      const { count } = await scopes.system().db.one(sql<{ count: number }>`
        select count(*)::integer from voltage_cycles
        where closed_at is null and ends_at < ${clock.after(-LATE_AFTER_MS)}`);
      late.set(count);
    });
  }
}
