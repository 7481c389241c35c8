import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  attempt,
  AuditTrailService,
  Clock,
  EventsService,
  type GuildContext,
  Hook,
  HooksService,
  type Hundredths,
  inTransaction,
  newestFirst,
  newId,
  notFound,
  olderThan,
  type Slice,
  toDecimal,
} from '../../../platform/index.js';
import {
  balanceLimit,
  type Draft,
  ISSUER,
  LedgerService,
  notReversible,
  payOut,
  wallet,
  WALLETS,
} from '../../core/ledger/index.js';
import { Reset } from './resets.entities.js';
import { pointsReset, presentReset, resetReversed } from './http/resets.schemas.js';

export const MAX_RESET_REASON = 200;

const LARGEST_TOTAL: Hundredths = 9n * 10n ** 18n;
const LOCK_ROUNDS = 5;

/**
 * Runs before the wallets are emptied. A listener calls off whatever points could hide in, and
 * returns the refunds, which are posted and then taken with the rest.
 */
export const resetting = new Hook<[tx: GuildContext], readonly Draft[]>();

/** Runs in the reset's transaction, once it is done. */
export const wasReset = new Hook<[tx: GuildContext, reset: Reset]>();

class WalletAppeared extends Error {}

@Injectable()
export class ResetsService {
  constructor(
    private readonly ledger: LedgerService,
    private readonly hooks: HooksService,
    private readonly events: EventsService,
    private readonly audit: AuditTrailService,
    private readonly clock: Clock,
  ) {}

  /** No reset runs until this transaction ends. Take it before any other lock. */
  async holdOff({ db, guildId }: GuildContext): Promise<void> {
    await db.run(
      sql`select pg_advisory_xact_lock_shared(hashtextextended(${lockName(guildId)}, 0))`,
    );
  }

  /** Waits for every other reset and every `holdOff`. */
  takeTurn({ db, guildId }: GuildContext): Promise<void> {
    return db.lock(lockName(guildId));
  }

  /** One posting empties every wallet. A debt stays. */
  reset(ctx: GuildContext, reason: string | undefined, isAutomatic = false): Promise<Reset> {
    return inTransaction(ctx, async (tx) => {
      await this.takeTurn(tx);
      const refunds = (await this.hooks.run(resetting, tx)).flat();
      const locked = await this.lockWallets(tx, refunds);
      await this.ledger.postMany(tx, refunds);

      const takings = (await this.wallets(tx))
        .filter(({ userId, balance }) => balance > 0n && locked.has(userId))
        .map(({ userId, balance }) => ({ account: wallet(userId), amount: -balance }));
      const total = takings.reduce((sum, { amount }) => sum - amount, 0n);
      if (total > LARGEST_TOTAL) throw balanceLimit('A reset takes 9 × 10^16 points at most.');

      const id = newId();
      const cause = { key: `reset:${id}`, kind: 'reset', reason };
      const posting =
        total > 0n ? await this.ledger.post(tx, cause, payOut(ISSUER, takings)) : null;
      const reset = {
        guildId: tx.guildId,
        id,
        postingId: posting?.id ?? null,
        reason: reason ?? null,
        isAutomatic,
        walletCount: takings.length,
        total,
        createdBy: tx.actor.type === 'member' ? tx.actor.id : null,
        createdAt: this.clock.now(),
        reversedAt: null,
      };
      await tx.db.em.insert(Reset, reset);
      await this.audit.record(tx, 'points.reset', { reset_id: id, total: toDecimal(total) });
      await this.events.publish(tx, pointsReset, { reset: presentReset(reset) });
      await this.hooks.run(wasReset, tx, reset);
      return reset;
    });
  }

  /** Gives back what the reset took, on top of what has been earned since. */
  reverse(ctx: GuildContext, id: string): Promise<Reset> {
    return inTransaction(ctx, async (tx) => {
      const where = { guildId: tx.guildId, id };
      const found = await tx.db.em.findOne(Reset, where);
      if (!found) throw notFound('There is no such reset.');
      if (!found.postingId) throw notReversible('This reset took no points.');

      const { createdAt: reversedAt } = await this.ledger.reverse(tx, found.postingId, {
        kind: 'reset_reversed',
      });
      await tx.db.em.nativeUpdate(Reset, where, { reversedAt });
      const reset = { ...found, reversedAt };
      await this.audit.record(tx, 'points.reset_reversed', { reset_id: id });
      await this.events.publish(tx, resetReversed, { reset: presentReset(reset) });
      return reset;
    });
  }

  list({ db, guildId }: GuildContext, slice: Slice): Promise<Reset[]> {
    return db.em.find(Reset, { guildId, ...olderThan(slice) }, newestFirst(slice));
  }

  /**
   * Points could slip into a wallet that is made between the listing and the lock. Locking that one
   * late would break the ledger's order, so the locks are let go and taken again.
   */
  private async lockWallets(tx: GuildContext, refunds: readonly Draft[]): Promise<Set<string>> {
    const refunded = refunds.flatMap(({ legs }) => legs.map(({ account }) => account));
    for (let round = 1; ; round += 1) {
      const userIds = new Set((await this.wallets(tx)).map(({ userId }) => userId));
      try {
        await attempt(tx, async (inner) => {
          await this.ledger.lock(inner, [...refunded, ...[...userIds].map(wallet)]);
          const isWhole = (await this.wallets(inner)).every(({ userId }) => userIds.has(userId));
          if (!isWhole && round < LOCK_ROUNDS) throw new WalletAppeared();
        });
        return userIds;
      } catch (error) {
        if (!(error instanceof WalletAppeared)) throw error;
      }
    }
  }

  private async wallets({ db, guildId }: GuildContext) {
    const rows = await db.rows(sql<{ userId: string; balance: string }>`
      select user_id, balance from ${WALLETS} wallets where guild_id = ${guildId}`);
    return rows.map(({ userId, balance }) => ({ userId, balance: BigInt(balance) }));
  }
}

function lockName(guildId: string): string {
  return `reset:${guildId}`;
}
