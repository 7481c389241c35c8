import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import Stripe from 'stripe';
import { z } from 'zod';
import {
  Clock,
  Config,
  DAY,
  defineJob,
  Every,
  HandlesForSystem,
  HOUR,
  id,
  inTransaction,
  Log,
  MINUTE,
  newestFirst,
  newId,
  NO_GUILD,
  olderThan,
  Outbox,
  RetryLater,
  type Slice,
  type SystemContext,
  wholeNumberVariable,
} from '../../../platform/index.js';
import { ISSUER, Ledger, move } from '../../ledger/index.js';
import { isStripeOutage, StripeAccount } from '../../licensing/index.js';
import { Accounts } from '../accounts/accounts.js';
import { accountOf, Book, inBook } from '../money/book.js';
import { CENT, DOLLAR } from '../money/micros.js';
import { Payout } from './stripe.entities.js';

const variables = z.object({
  ADS_MINIMUM_PAYOUT_USD: wholeNumberVariable(1, 100_000).default(25),
});

/** It never gives up: until Stripe has answered, the money is neither paid nor free. */
const sendPayout = defineJob({
  name: 'ads.send_payout',
  title: 'Paying a publisher',
  payload: z.object({ payoutId: id }),
  queue: { name: 'payouts', concurrency: 2 },
  maxAttempts: Infinity,
});

type Result = { status: 'paid'; transferId: string } | { status: 'failed'; failureCode: string };

/** Pays publishers by Stripe Connect transfer. */
@Injectable()
export class Payouts {
  private readonly minimum: number;

  constructor(
    private readonly stripe: StripeAccount,
    private readonly accounts: Accounts,
    private readonly ledger: Ledger,
    private readonly book: Book,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
    private readonly log: Log,
    config: Config,
  ) {
    this.minimum = config.read(variables).ADS_MINIMUM_PAYOUT_USD * DOLLAR;
  }

  async list(ctx: SystemContext, publisherId: string, slice: Slice): Promise<Payout[]> {
    await this.accounts.publisher(ctx, publisherId);
    return ctx.db.em.find(Payout, { publisherId, ...olderThan(slice) }, newestFirst(slice));
  }

  @Every(HOUR, 'ads.start_payouts')
  async startDue(ctx: SystemContext): Promise<void> {
    if (!this.stripe.client) return;
    const publishers = await ctx.db.rows(sql<{ id: string; destination: string }>`
      select id, stripe_account_id as destination from ad_publishers
      join ledger_accounts on (guild_id, kind, owner_id) = (${NO_GUILD}, 'publisher', id)
      where stripe_account_id is not null and not is_suspended and balance >= ${this.minimum}`);
    for (const publisher of publishers) {
      await inTransaction(ctx, (tx) => this.start(tx, publisher.id, publisher.destination));
    }
  }

  @HandlesForSystem(sendPayout)
  async send(ctx: SystemContext, { payoutId }: { payoutId: string }): Promise<void> {
    const payout = await ctx.db.em.findOne(Payout, { id: payoutId, status: 'pending' });
    if (!payout) return;
    const result = await this.transfer(payout).catch((error: unknown) => {
      if (!isStripeOutage(error)) throw error;
      this.log.warn({ payoutId }, 'Stripe is not answering; the payout waits');
      throw new RetryLater(5 * MINUTE);
    });
    if (result.status === 'failed')
      this.log.warn({ payoutId, ...result }, 'Stripe refused a payout');

    await inTransaction(ctx, async (tx) => {
      if (!(await tx.db.em.nativeUpdate(Payout, { id: payoutId, status: 'pending' }, result)))
        return;
      const isPaid = result.status === 'paid';
      const to = isPaid ? ISSUER : accountOf('publisher', payout.publisherId);
      await this.ledger.post(
        inBook(tx),
        { key: `payout:${payoutId}:end`, kind: isPaid ? 'payout_sent' : 'payout_returned' },
        move(accountOf('payout', payoutId), to, BigInt(payout.amount)),
      );
    });
  }

  /** Sets the money aside before Stripe is asked, so that it can never be paid twice. */
  private async start(tx: SystemContext, publisherId: string, destination: string): Promise<void> {
    const account = accountOf('publisher', publisherId);
    await this.ledger.lock(inBook(tx), [account]);
    const isTooSoon = await tx.db.em.count(Payout, {
      publisherId,
      $or: [{ status: 'pending' }, { createdAt: { $gt: this.clock.after(-DAY) } }],
    });
    const { balance, held } = await this.book.earnings(tx, publisherId);
    const amount = Math.floor((balance - held) / CENT) * CENT;
    if (isTooSoon || amount < this.minimum) return;

    const payoutId = newId();
    await tx.db.em.insert(Payout, {
      id: payoutId,
      publisherId,
      amount,
      destination,
      status: 'pending',
      createdAt: this.clock.now(),
    });
    const legs = move(account, accountOf('payout', payoutId), BigInt(amount));
    await this.ledger.post(inBook(tx), { key: `payout:${payoutId}`, kind: 'payout' }, legs);
    await this.outbox.add(tx, sendPayout, { payoutId }, { lane: `payout:${publisherId}` });
  }

  private async transfer(payout: Payout): Promise<Result> {
    const { transfers } = this.stripe.requireClient().v1;
    const group = `ad_payout_${payout.id}`;
    // Stripe may forget an idempotency key after a day, so an earlier try is looked for first.
    const [earlier] = (await transfers.list({ transfer_group: group, limit: 1 })).data;
    if (earlier) return { status: 'paid', transferId: earlier.id };
    try {
      const transfer = await transfers.create(
        {
          amount: payout.amount / CENT,
          currency: 'usd',
          destination: payout.destination,
          transfer_group: group,
          metadata: { ad_publisher_id: payout.publisherId },
        },
        { idempotencyKey: group },
      );
      return { status: 'paid', transferId: transfer.id };
    } catch (error) {
      const isRefused = error instanceof Stripe.errors.StripeInvalidRequestError;
      if (!isRefused || error.code === 'idempotency_key_in_use') throw error;
      return { status: 'failed', failureCode: error.code ?? 'refused' };
    }
  }
}
