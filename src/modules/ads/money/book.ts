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
import { type Account, Ledger, Statements } from '../../ledger/index.js';
import { dayOf } from '../days.js';

export type Side = 'advertiser' | 'publisher';

const variables = z.object({ ADS_HOLD_DAYS: wholeNumberVariable(0, 55).default(30) });

/** The ad book is the ledger of no guild, in micro-dollars. */
export function inBook(ctx: SystemContext): GuildContext {
  return onBehalfOf(ctx, NO_GUILD);
}

/** A `payout` account holds a publisher's money while Stripe's answer is awaited. */
export function accountOf(kind: Side | 'payout', ownerId: string): Account {
  return { kind, ownerId };
}

/** Reads the ad book. */
@Injectable()
export class Book {
  private readonly holdDays: number;

  constructor(
    private readonly ledger: Ledger,
    private readonly statements: Statements,
    private readonly clock: Clock,
    config: Config,
  ) {
    this.holdDays = config.read(variables).ADS_HOLD_DAYS;
  }

  async balance(ctx: SystemContext, side: Side, id: string): Promise<number> {
    return Number(await this.ledger.balance(inBook(ctx), accountOf(side, id)));
  }

  /** A day's earnings are held for the hold period after that day ends, so fraud can be voided. */
  async earnings({ db }: SystemContext, publisherId: string) {
    const { balance, recent } = await db.one(sql<{ balance: number; recent: number }>`
      select
        coalesce((
          select balance from ledger_accounts
          where (guild_id, kind, owner_id) = (${NO_GUILD}, 'publisher', ${publisherId})
        ), 0)::float8 as balance,
        coalesce(sum(earned), 0)::float8 as recent
      from ad_tallies
      where publisher_id = ${publisherId} and day >= ${dayOf(this.clock.millis()) - this.holdDays}`);
    return { balance, held: Math.max(0, Math.min(balance, recent)) };
  }

  history(ctx: SystemContext, side: Side, id: string, slice: Slice) {
    return this.statements.history(inBook(ctx), accountOf(side, id), slice);
  }

  verify(ctx: SystemContext) {
    return this.statements.verify(inBook(ctx));
  }
}
