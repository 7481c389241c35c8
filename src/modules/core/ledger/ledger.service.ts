import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  EventsService,
  failureCode,
  formatPoints,
  type GuildContext,
  Hook,
  HooksService,
  idArray,
  inTransaction,
  messageOf,
  newId,
  notFound,
  prepared,
  rowsOf,
  together,
} from '../../../platform/index.js';
import { type Account, escrow, type Leg, move, net, payOut, wallet } from './accounts.js';
import { LedgerPosting } from './ledger.entities.js';
import {
  alreadyReversed,
  balanceLimit,
  insufficientFunds,
  notReversible,
} from './ledger.errors.js';
import { movesOf, pointsMoved } from './ledger.events.js';

export interface Cause {
  /** Derived from what causes the posting, such as `cycle:12`. One key posts once in a book. */
  readonly key: string;
  /** Shown in histories, in snake_case: `transfer`, `weekly_reward`. */
  readonly kind: string;
  readonly reason?: string | undefined;
}

export interface Draft extends Cause {
  readonly legs: readonly Leg[];
}

export interface Posting extends Draft {
  readonly id: string;
  /** The key had been posted before, so nothing moved this time. */
  readonly isRepeat: boolean;
  readonly reversesId?: string;
  readonly createdAt: Date;
}

/** Runs in the posting's transaction, once for each posting. */
export const posted = new Hook<[tx: GuildContext, posting: Posting]>();

/** The SQLSTATEs of `ledger_post`. */
const OVERDRAWN = 'GL001';
const TOO_LARGE = 'GL002';

/**
 * The only way that value moves. Make one posting in a transaction: it locks its accounts in
 * order, which two postings together would not. A refusal fails the transaction around it, so
 * wrap the call in `attempt` to go on after one.
 */
@Injectable()
export class LedgerService {
  constructor(
    private readonly hooks: HooksService,
    private readonly events: EventsService,
    private readonly clock: Clock,
  ) {}

  /** The legs must add up to zero, and move something. */
  post(ctx: GuildContext, cause: Cause, legs: readonly Leg[]): Promise<Posting> {
    return this.write(ctx, cause, net(legs));
  }

  /** Also tells what one of its accounts holds afterwards. */
  postAndRead(
    ctx: GuildContext,
    cause: Cause,
    legs: readonly Leg[],
    account: Account,
  ): Promise<[posting: Posting, balance: bigint]> {
    // The posting is sent before anything is awaited, so the read comes behind it in one round trip.
    return inTransaction(ctx, (tx) =>
      together(this.post(tx, cause, legs), this.balance(tx, account)),
    );
  }

  /**
   * Locks accounts in the ledger's order and returns their balances, in the order asked. Until it
   * ends, the transaction may then make any number of postings among them.
   */
  async lock({ db, guildId }: GuildContext, accounts: readonly Account[]): Promise<bigint[]> {
    const wanted = rowsOf('wanted', accounts, {
      kind: ['text', ({ kind }) => kind],
      owner_id: ['bigint', ({ ownerId }) => ownerId],
    });
    const rows = await db.rows(sql<Account & { balance: string }>`
      insert into ledger_accounts as account (guild_id, kind, owner_id, balance)
      select distinct ${guildId}::bigint, kind, owner_id, 0 from ${wanted}
      where ledger_keeps_balance(kind) order by kind, owner_id
      on conflict (guild_id, kind, owner_id) do update set balance = account.balance
      returning kind, owner_id, balance`);
    const balances = new Map(rows.map((row) => [`${row.kind}:${row.ownerId}`, row.balance]));
    return accounts.map(({ kind, ownerId }) => BigInt(balances.get(`${kind}:${ownerId}`) ?? 0));
  }

  /** Makes several postings in one statement, all or none. Unlike `post`, it fails on a used key. */
  async postMany(ctx: GuildContext, drafts: readonly Draft[]): Promise<Posting[]> {
    if (drafts.length === 0) return [];
    const createdAt = this.clock.now();
    const postings = drafts.map(({ key, kind, reason, legs }) => {
      return { key, kind, reason, id: newId(), legs: net(legs), createdAt, isRepeat: false };
    });
    const lines = postings.flatMap(({ id, legs }) =>
      legs.map(({ account, amount }, index) => ({ id, line: index + 1, account, amount })),
    );
    const call = sql`
      select ledger_post_many(
        ${ctx.guildId}, ${ctx.actor.type}, ${ctx.actor.id}, ${createdAt},
        ${idArray(postings.map(({ id }) => id))},
        ${postings.map(({ key }) => key)}::text[],
        ${postings.map(({ kind }) => kind)}::text[],
        ${postings.map(({ reason }) => reason ?? null)}::text[],
        ${postings.map(({ legs }) => legs.length)}::integer[],
        ${idArray(lines.map(({ id }) => id))},
        ${lines.map(({ line }) => line)}::integer[],
        ${lines.map(({ account }) => account.kind)}::text[],
        ${idArray(lines.map(({ account }) => account.ownerId))},
        ${idArray(lines.map(({ amount }) => String(amount)))})`;

    return inTransaction(ctx, async (tx) => {
      await tx.db.run(call).catch(explain);
      await this.announce(tx, postings);
      return postings;
    });
  }

  /** Moves a member's stake into an escrow. */
  hold(
    ctx: GuildContext,
    cause: Cause,
    escrowId: string,
    userId: string,
    amount: bigint,
  ): Promise<Posting> {
    return this.post(ctx, cause, move(wallet(userId), escrow(escrowId), amount));
  }

  /** Pays out of an escrow, which can never give more than it holds. */
  release(
    ctx: GuildContext,
    cause: Cause,
    escrowId: string,
    payments: readonly Leg[],
  ): Promise<Posting> {
    return this.post(ctx, cause, payOut(escrow(escrowId), payments));
  }

  /** Undoes a posting, once. This alone may take a wallet below zero. */
  reverse(ctx: GuildContext, postingId: string, cause: Omit<Cause, 'key'>): Promise<Posting> {
    return inTransaction(ctx, async (tx) => {
      const original = await this.find(tx, postingId);
      if (original.reversesId)
        throw notReversible('A reversal cannot be reversed. Make a new posting instead.');

      const undoing = (await this.legsOf(tx, postingId)).map(({ account, amount }) => ({
        account,
        amount: -amount,
      }));
      const reversal = await this.write(
        tx,
        { ...cause, key: `reversal:${postingId}` },
        undoing,
        postingId,
      );
      if (reversal.isRepeat) throw alreadyReversed('This was reversed before.');
      return reversal;
    });
  }

  async find({ db, guildId }: GuildContext, id: string): Promise<LedgerPosting> {
    const posting = await db.em.findOne(LedgerPosting, { guildId, id });
    if (!posting) throw notFound('There is no such posting.');
    return posting;
  }

  async legsOf({ db, guildId }: GuildContext, postingId: string): Promise<Leg[]> {
    const entries = await db.rows(sql<Account & { amount: string }>`
      select account_kind as kind, owner_id, amount from ledger_entries
      where guild_id = ${guildId} and posting_id = ${postingId} order by line`);
    return entries.map(({ amount, ...account }) => ({ account, amount: BigInt(amount) }));
  }

  /** Of a wallet or an escrow. */
  async balance({ db, guildId }: GuildContext, { kind, ownerId }: Account): Promise<bigint> {
    const account = await db.maybeOne(
      prepared(sql<{ balance: string }>`
      select balance from ledger_accounts
      where guild_id = ${guildId} and kind = ${kind} and owner_id = ${ownerId}`),
    );
    return BigInt(account?.balance ?? 0);
  }

  private write(
    ctx: GuildContext,
    cause: Cause,
    legs: readonly Leg[],
    reversesId?: string,
  ): Promise<Posting> {
    const { guildId, actor } = ctx;
    const newPostingId = newId();
    const createdAt = this.clock.now();
    const call = prepared(sql<{ id: string }>`
      select ledger_post(
        ${guildId}, ${newPostingId}, ${cause.key}, ${cause.kind}, ${cause.reason ?? null},
        ${actor.type}, ${actor.id}, ${reversesId ?? null}, ${createdAt},
        ${legs.map(({ account }) => account.kind)}::text[],
        ${idArray(legs.map(({ account }) => account.ownerId))},
        ${idArray(legs.map(({ amount }) => String(amount)))}) as id`);

    return inTransaction(ctx, async (tx) => {
      const { id } = await tx.db.one(call).catch(explain);
      const posting = { ...cause, id, legs, reversesId, createdAt, isRepeat: id !== newPostingId };
      await this.announce(tx, [posting]);
      return posting;
    });
  }

  private async announce(tx: GuildContext, postings: readonly Posting[]): Promise<void> {
    const fresh = postings.filter(({ isRepeat }) => !isRepeat);
    const moves = fresh.flatMap((posting) => movesOf(posting, tx.actor));
    await this.events.publishMany(
      tx,
      pointsMoved,
      moves.map((data) => ({ guildId: tx.guildId, data })),
    );
    for (const posting of fresh) await this.hooks.run(posted, tx, posting);
  }
}

function explain(error: unknown): never {
  const code = failureCode(error);
  if (code === TOO_LARGE) throw balanceLimit('A balance may be 10^15 points at most.');
  if (code !== OVERDRAWN) throw error;

  const [held = 0n, needed = 0n] = (messageOf(error).match(/-?\d+/g) ?? []).map(BigInt);
  throw insufficientFunds(
    `This takes ${formatPoints(needed)} points, and the balance is ${formatPoints(held)}.`,
  );
}
