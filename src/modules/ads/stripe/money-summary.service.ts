import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  DAY,
  MetricsService,
  NO_GUILD,
  ScopesService,
  type SystemContext,
} from '../../../platform/index.js';
import { ACCOUNTS } from '../../core/ledger/index.js';
import { StripeClient } from '../../core/licensing/index.js';
import { AdAccountsService } from '../accounts/ad-accounts.service.js';
import { inWholeCents } from '../charging/earnings.js';
import { DOLLAR } from '../charging/micros.js';
import { ConnectClient } from './connect.client.js';
import { PayoutsService } from './payouts.service.js';
import { STOP_CODES } from './transfers.service.js';

/** A refused payout is tried again each day, so an older refusal is no longer what holds it up. */
const REFUSAL_MATTERS_MS = 2 * DAY;

/** What the operator must know of the ad network's money: for the dashboard, and as metrics. */
@Injectable()
export class MoneySummaryService {
  constructor(
    private readonly stripe: StripeClient,
    private readonly connect: ConnectClient,
    private readonly payouts: PayoutsService,
    private readonly accounts: AdAccountsService,
    private readonly clock: Clock,
    metrics: MetricsService,
    scopes: ScopesService,
  ) {
    const contested = metrics.settable(
      'ad_payments_contested',
      'Payments for ad credit with an open dispute, inquiry or fraud warning.',
    );
    const frozen = metrics.settable(
      'ad_earnings_frozen_dollars',
      "Publishers' earnings that contested payments funded.",
    );
    const refused = metrics.settable(
      'ad_payouts_refused',
      'Publishers whose latest payout Stripe refused, in the last two days.',
    );
    metrics.beforeScrape(async () => {
      const troubles = await this.troubles(scopes.system());
      contested.set(troubles.contestedPayments);
      frozen.set(troubles.frozen / DOLLAR);
      refused.set(troubles.refusedPayouts);
    });
  }

  troubles({ db }: SystemContext) {
    return db.one(sql<{ contestedPayments: number; frozen: number; refusedPayouts: number }>`
      select
        (select count(*) from ad_purchases where contest is not null and released_at is null
        )::integer as contested_payments,
        (select coalesce(sum(frozen), 0) from ad_withheld_earnings)::float8 as frozen,
        (select count(*) from (
            select distinct on (publisher_id) status, failure_code from ad_payouts
            where created_at > ${this.clock.after(-REFUSAL_MATTERS_MS)}
            order by publisher_id, id desc) latest
          where status = 'failed' and failure_code <> all (${STOP_CODES}::text[])
        )::integer as refused_payouts`);
  }

  /** What the operator's Stripe balance must cover, now and once every hold has ended. */
  async needs(ctx: SystemContext) {
    const balances = await ctx.db.rows(sql<{ kind: string; ownerId: string; balance: number }>`
      select kind, owner_id, balance::float8 from ${ACCOUNTS} accounts
      where guild_id = ${NO_GUILD} and kind in ('publisher', 'payout') and balance > 0`);
    let due = 0;
    for (const { kind, ownerId, balance } of balances) {
      if (kind === 'payout') due += balance;
      else if (balance >= this.payouts.minimum) {
        const publisher = await this.accounts.publisher(ctx, ownerId);
        const { earnings, obstacle } = await this.payouts.outlook(ctx, publisher);
        const free = inWholeCents(earnings.free);
        if (!obstacle && free >= this.payouts.minimum) due += free;
      }
    }
    return {
      mode: this.stripe.client ? this.stripe.mode : null,
      due,
      owed: balances.reduce((sum, { balance }) => sum + balance, 0),
      available: await this.connect.availableBalance(),
    };
  }
}
