import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  Clock,
  Config,
  type GuildContext,
  NO_GUILD,
  onBehalfOf,
  type Slice,
  type SystemContext,
  wholeNumberVariable,
} from '../../../platform/index.js';
import {
  type Account,
  ACCOUNTS,
  AccountStatementsService,
  LedgerService,
} from '../../core/ledger/index.js';
import { dayOf } from '../days.js';
import { type Earnings, earningsOf, type Figures } from './earnings.js';

export type Side = 'advertiser' | 'publisher';

const variables = z.object({ ADS_HOLD_DAYS: wholeNumberVariable(0, 55).default(30) });

/** The ad book is the ledger of no guild, in micro-dollars. */
export function inBook(ctx: SystemContext): GuildContext {
  return onBehalfOf(ctx, NO_GUILD);
}

/**
 * A `payout` account holds a publisher's money while Stripe's answer is awaited. A `cancelled`
 * account holds what a publisher earned from payments that went back.
 */
type AccountKind = Side | 'payout' | 'cancelled';

export function accountOf(kind: AccountKind, ownerId: string): Account {
  return { kind, ownerId };
}

/** Reads the ad book. */
@Injectable()
export class AdLedgerService {
  readonly holdDays: number;

  constructor(
    private readonly ledger: LedgerService,
    private readonly statements: AccountStatementsService,
    private readonly clock: Clock,
    config: Config,
  ) {
    this.holdDays = config.read(variables).ADS_HOLD_DAYS;
  }

  async balance(ctx: SystemContext, side: Side, id: string): Promise<number> {
    return Number(await this.ledger.balance(inBook(ctx), accountOf(side, id)));
  }

  /** A day's earnings are held for the hold period after that day ends, so fraud can be voided. */
  async earnings({ db }: SystemContext, publisherId: string): Promise<Earnings> {
    const balanceOf = (kind: AccountKind) => sql`coalesce((
      select balance from ${ACCOUNTS} accounts
      where (guild_id, kind, owner_id) = (${NO_GUILD}, ${kind}, ${publisherId})), 0)`;
    const figures = await db.one(sql<Figures>`
      with withheld as (select * from ad_withheld_earnings where publisher_id = ${publisherId}),
        change as (
          select day, earned from ad_tallies where publisher_id = ${publisherId}
          union all select day, -(frozen + cancelled) from withheld),
        recent as (
          select day, sum(earned) as earned from change where day >= ${this.firstHeldDay()}
          group by day having sum(earned) > 0)
      select
        ${balanceOf('publisher')}::float8 as balance,
        (select greatest(0, sum(frozen + cancelled) - ${balanceOf('cancelled')}) from withheld
        )::float8 as withheld,
        (select coalesce(sum(reversed - released), 0) from ad_payouts
          where publisher_id = ${publisherId})::float8 as reversed,
        (select coalesce(jsonb_agg(recent order by day), '[]') from recent) as recent`);
    return earningsOf(figures, this.holdDays);
  }

  /** The earnings of earlier days are past the hold. */
  firstHeldDay(): number {
    return dayOf(this.clock.millis()) - this.holdDays;
  }

  history(ctx: SystemContext, side: Side, id: string, slice: Slice) {
    return this.statements.history(inBook(ctx), accountOf(side, id), slice);
  }

  verify(ctx: SystemContext) {
    return this.statements.verify(inBook(ctx));
  }
}
