import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  Clock,
  type Context,
  defineJob,
  type GuildContext,
  Handles,
  inTransaction,
  newId,
  OutboxService,
  rowsOf,
  SECOND,
} from '../../../../platform/index.js';
import { isBanned } from '../../../core/voltage-bans/index.js';
import { type MemberKey, memberKeys } from '../../../core/guilds/index.js';
import { ISSUER, LedgerService, payOut, wallet } from '../../../core/ledger/index.js';

const PAY_AFTER_MS = 5 * SECOND;

const payOwed = defineJob({
  name: 'leveling.pay_message_points',
  title: 'Paying points for messages',
  payload: z.object({}),
});

export interface Owed extends MemberKey {
  readonly amount: bigint;
}

/** Points for messages are noted in the gateway's batch, and posted to the ledger a guild at a time. */
@Injectable()
export class MessagePointsService {
  constructor(
    private readonly ledger: LedgerService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  async owe(tx: Context, owed: readonly Owed[]): Promise<void> {
    if (owed.length === 0) return;
    await tx.db.run(sql`
      insert into message_points_owed as known (guild_id, user_id, amount)
      select guild_id, user_id, sum(amount)
      from ${rowsOf('owed', owed, { ...memberKeys, amount: ['bigint', ({ amount }) => amount] })}
      where not ${isBanned('owed')} group by 1, 2
      on conflict (guild_id, user_id) do update set amount = known.amount + excluded.amount`);

    const dueAt = this.clock.after(PAY_AFTER_MS);
    await this.outbox.addMany(
      tx,
      payOwed,
      owed.map(({ guildId }) => ({ guildId, payload: {}, key: 'pay', keepWaiting: true, dueAt })),
    );
  }

  /** What is paid is deleted with its posting, so a repeat finds nothing. */
  @Handles(payOwed)
  pay(ctx: GuildContext): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      const owed = await tx.db.rows(sql<{ userId: string; amount: string }>`
        delete from message_points_owed where guild_id = ${tx.guildId} returning user_id, amount`);
      if (owed.length === 0) return;
      const payments = owed.map(({ userId, amount }) => ({
        account: wallet(userId),
        amount: BigInt(amount),
      }));
      await this.ledger.post(
        tx,
        { key: `messages:${newId()}`, kind: 'message_points' },
        payOut(ISSUER, payments),
      );
    });
  }
}
