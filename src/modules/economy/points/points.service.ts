import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  AuditTrailService,
  defineRefusal,
  type GuildContext,
  type Hundredths,
  inTransaction,
  type Slice,
  toDecimal,
  together,
} from '../../../platform/index.js';
import { VoltageBansService } from '../../core/voltage-bans/index.js';
import { GuildDirectoryService, MEMBERS } from '../../core/guilds/index.js';
import {
  AccountStatementsService,
  type HistoryLine,
  ISSUER,
  LedgerService,
  type Leg,
  move,
  wallet,
  WALLETS,
} from '../../core/ledger/index.js';

export const selfTransfer = defineRefusal('self_transfer', 'unprocessable', 'Pick someone else');

export const MAX_REASON = 200;

export interface Adjustment {
  readonly userId: string;
  readonly amount: Hundredths;
  readonly reason?: string | undefined;
}

export interface Transfer extends Omit<Adjustment, 'userId'> {
  readonly fromUserId: string;
  readonly toUserId: string;
}

export interface Receipt {
  readonly id: string;
  readonly createdAt: Date;
  /** Of the wallet that was credited or debited, or that paid. */
  readonly balance: Hundredths;
}

export interface Wallet {
  readonly userId: string;
  readonly balance: Hundredths;
  readonly isRestricted: boolean;
}

export interface RichPlace {
  readonly rank: number;
  readonly userId: string;
  readonly displayName: string | null;
  readonly balance: Hundredths;
}

@Injectable()
export class PointsService {
  constructor(
    private readonly ledger: LedgerService,
    private readonly statements: AccountStatementsService,
    private readonly directory: GuildDirectoryService,
    private readonly bans: VoltageBansService,
    private readonly audit: AuditTrailService,
  ) {}

  async wallet(ctx: GuildContext, userId: string): Promise<Wallet> {
    const balance = await this.ledger.balance(ctx, wallet(userId));
    return { userId, balance, isRestricted: (await this.bans.active(ctx, userId)) !== null };
  }

  credit(ctx: GuildContext, credit: Adjustment): Promise<Receipt> {
    return this.adjust(ctx, 'credit', credit, move(ISSUER, wallet(credit.userId), credit.amount));
  }

  debit(ctx: GuildContext, debit: Adjustment): Promise<Receipt> {
    return this.adjust(ctx, 'debit', debit, move(wallet(debit.userId), ISSUER, debit.amount));
  }

  async transfer(
    ctx: GuildContext,
    { fromUserId, toUserId, amount, reason }: Transfer,
  ): Promise<Receipt> {
    if (fromUserId === toUserId)
      throw selfTransfer('Points cannot be sent to the wallet that they come from.');
    return inTransaction(ctx, async (tx) => {
      await together(
        this.directory.assertPerson(tx, toUserId),
        this.bans.assertClear(tx, fromUserId, toUserId),
      );
      return this.post(
        tx,
        'transfer',
        reason,
        fromUserId,
        move(wallet(fromUserId), wallet(toUserId), amount),
      );
    });
  }

  history(ctx: GuildContext, userId: string, slice: Slice): Promise<HistoryLine[]> {
    return this.statements.history(ctx, wallet(userId), slice);
  }

  historyLength(ctx: GuildContext, userId: string): Promise<number> {
    return this.statements.historyLength(ctx, wallet(userId));
  }

  async richest({ db, guildId }: GuildContext, { limit, offset = 0 }: Slice): Promise<RichPlace[]> {
    const rows = await db.rows(sql<{ userId: string; displayName: string | null; balance: string }>`
      select user_id, display_name, balance from ${richWallets(guildId)}
      order by balance desc, user_id limit ${limit} offset ${offset}`);
    return rows.map((row, index) => ({
      ...row,
      balance: BigInt(row.balance),
      rank: offset + index + 1,
    }));
  }

  async richCount({ db, guildId }: GuildContext): Promise<number> {
    return (
      await db.one(sql<{ count: number }>`select count(*)::integer from ${richWallets(guildId)}`)
    ).count;
  }

  private async adjust(
    ctx: GuildContext,
    kind: 'credit' | 'debit',
    { userId, amount, reason }: Adjustment,
    legs: Leg[],
  ): Promise<Receipt> {
    return inTransaction(ctx, async (tx) => {
      await together(this.directory.assertPerson(tx, userId), this.bans.assertClear(tx, userId));
      const receipt = await this.post(tx, kind, reason, userId, legs);
      await this.audit.record(tx, `points.${kind}ed`, {
        user_id: userId,
        amount: toDecimal(amount),
        reason: reason ?? null,
      });
      return receipt;
    });
  }

  private async post(
    tx: GuildContext,
    kind: string,
    reason: string | undefined,
    userId: string,
    legs: Leg[],
  ): Promise<Receipt> {
    const cause = { key: `${kind}:${tx.cause}`, kind, reason };
    const [{ id, createdAt }, balance] = await this.ledger.postAndRead(
      tx,
      cause,
      legs,
      wallet(userId),
    );
    return { id, createdAt, balance };
  }
}

/** A member who left keeps their wallet, but not their place. */
function richWallets(guildId: string) {
  return sql`${WALLETS} wallets left join ${MEMBERS} members using (guild_id, user_id)
    where guild_id = ${guildId} and balance > 0 and left_at is null`;
}
