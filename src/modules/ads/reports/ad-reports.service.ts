import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  dayRangeOf,
  type DayRangeQuery,
  invalidRequest,
  type Slice,
  type SystemContext,
} from '../../../platform/index.js';
import { AdAccountsService } from '../accounts/ad-accounts.service.js';
import { dateOf, dayOf } from '../days.js';
import type { Side } from '../charging/ad-ledger.service.js';

export const COLUMN_OF = { day: 'day', campaign: 'campaign_id', bot: 'bot_id' } as const;
export type Dimension = keyof typeof COLUMN_OF;

const DEFAULT_DAYS = 30;

export interface ReportRequest {
  readonly side: Side;
  readonly accountId: string;
  readonly groupBy: readonly Dimension[];
  /** Calendar days in UTC, both included. */
  readonly from?: string;
  readonly to?: string;
}

interface Sums {
  readonly day?: number;
  readonly campaignId?: string;
  readonly botId?: string;
  readonly views: number;
  readonly clicks: number;
  readonly charges: number;
  readonly amount: number;
}

@Injectable()
export class AdReportsService {
  constructor(
    private readonly accounts: AdAccountsService,
    private readonly clock: Clock,
  ) {}

  /** An advertiser sees what it spent and a publisher what it earned, never the other's figure. */
  async rows(ctx: SystemContext, request: ReportRequest, { limit, offset = 0 }: Slice) {
    const { side, accountId, groupBy, from, to } = request;
    await this.accounts[side](ctx, accountId);
    const last = dayOf(to ? Date.parse(to) : this.clock.millis());
    const first = from ? dayOf(Date.parse(from)) : last - DEFAULT_DAYS + 1;
    if (first > last) throw invalidRequest('from: must not be after to');

    const groups = sql.join(groupBy.map((dimension) => sql.id(COLUMN_OF[dimension])));
    const rows = await ctx.db.rows(sql<Sums>`
      select ${groups}, sum(views)::float8 as views, sum(clicks)::float8 as clicks,
        sum(charges)::float8 as charges,
        sum(${sql.id(side === 'advertiser' ? 'spent' : 'earned')})::float8 as amount
      from ad_tallies
      where ${sql.id(`${side}_id`)} = ${accountId} and day between ${first} and ${last}
      group by ${groups} order by ${groups} limit ${limit} offset ${offset}`);

    return rows.map((row) => ({
      day: row.day === undefined ? undefined : dateOf(row.day),
      campaign_id: row.campaignId,
      bot_id: row.botId,
      views: row.views,
      clicks: row.clicks,
      billed_events: row.charges,
      amount_micros: row.amount,
    }));
  }

  /** The operator's view: every account together, with a row for each day. */
  async revenue({ db }: SystemContext, query: DayRangeQuery) {
    const { start, end, days } = dayRangeOf(query, this.clock.now());
    const rows = await db.rows(sql<{ day: number; spent: number; earned: number }>`
      select day, sum(spent)::float8 as spent, sum(earned)::float8 as earned
      from ad_tallies
      where day >= ${dayOf(start.getTime())} and day < ${dayOf(end.getTime())}
      group by day`);
    const byDate = new Map(rows.map((row) => [dateOf(row.day), row]));
    return days.map((day) => {
      const { spent = 0, earned = 0 } = byDate.get(day) ?? {};
      return { day, spent_micros: spent, kept_micros: spent - earned };
    });
  }
}
