import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  Clock,
  createdAt,
  defineEvent,
  defineJob,
  EventsService,
  type GuildContext,
  Handles,
  type Hundredths,
  id,
  inTransaction,
  memberErasing,
  MINUTE,
  newId,
  On,
  OutboxService,
  pointsOut,
  rowsOf,
  SECOND,
  type SystemContext,
  toDecimal,
  toHundredths,
} from '../../../platform/index.js';
import { isBanned } from '../../core/voltage-bans/index.js';
import {
  activityBatch,
  type GuildActivity,
  type MemberKey,
  memberKeys,
  type ReactionActivity,
} from '../../core/guilds/index.js';
import { ISSUER, LedgerService, payOut, wallet } from '../../core/ledger/index.js';
import { reactionPointsFeature } from './reaction-points.feature.js';
import { RewardedReaction } from './rewarded-reaction.entities.js';

const PAY_AFTER_MS = 5 * SECOND;

const payReactions = defineJob({
  name: 'reactions.pay',
  title: 'Paying points for reactions',
  payload: z.object({}),
});

export const reactionsPaid = defineEvent({
  type: 'reactions.paid',
  summary: 'Reactions of the last few seconds earned points',
  description: 'The `points.moved` event with this `posting_id` names the wallets.',
  data: z.object({ posting_id: id, member_count: z.int(), total: pointsOut }),
});

interface Earned extends MemberKey {
  readonly messageId: string;
  readonly amount: Hundredths;
}

function earnedIn({ guildId, standing, reactions }: GuildActivity): Earned[] {
  if (reactions.length === 0) return [];
  const settings = standing.settings(reactionPointsFeature);
  if (settings.channel_ids.length === 0) return [];
  const amount = toHundredths(settings.amount);
  if (amount === 0n) return [];

  const pays = ({ member, authorId, channelPath, messageId, at }: ReactionActivity): boolean =>
    member.userId !== authorId &&
    at - createdAt(messageId).getTime() <= settings.window_minutes * MINUTE &&
    channelPath.some((channelId) => settings.channel_ids.includes(channelId));
  return reactions
    .filter(pays)
    .map(({ member, messageId }) => ({ guildId, userId: member.userId, messageId, amount }));
}

/** The gateway's batch only notes reactions, so that it never waits for a wallet. A job pays them. */
@Injectable()
export class ReactionPointsService {
  constructor(
    private readonly ledger: LedgerService,
    private readonly outbox: OutboxService,
    private readonly events: EventsService,
    private readonly clock: Clock,
  ) {}

  @On(activityBatch)
  async note(tx: SystemContext, guilds: readonly GuildActivity[]): Promise<void> {
    const earned = guilds.flatMap(earnedIn);
    if (earned.length === 0) return;

    const rows = rowsOf('earned', earned, {
      ...memberKeys,
      message_id: ['bigint', ({ messageId }) => messageId],
      amount: ['bigint', ({ amount }) => amount],
    });
    const owing = await tx.db.rows(sql<{ guildId: string }>`
      with noted as (
        insert into rewarded_reactions (guild_id, message_id, user_id, amount, is_paid, created_at)
        select guild_id, message_id, user_id, amount, false, ${this.clock.now()}
        from ${rows} where not ${isBanned('earned')}
        on conflict do nothing
        returning guild_id)
      select distinct guild_id from noted`);
    const job = {
      payload: {},
      key: 'pay',
      keepWaiting: true,
      dueAt: this.clock.after(PAY_AFTER_MS),
    };
    await this.outbox.addMany(
      tx,
      payReactions,
      owing.map(({ guildId }) => ({ guildId, ...job })),
    );
  }

  @Handles(payReactions)
  pay(ctx: GuildContext): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      const owed = await tx.db.rows(sql<{ userId: string; amount: string }>`
        with paid as (
          update rewarded_reactions set is_paid = true where guild_id = ${tx.guildId} and not is_paid
          returning user_id, amount)
        select user_id, sum(amount) as amount from paid group by 1`);
      if (owed.length === 0) return;

      const payments = owed.map(({ userId, amount }) => ({
        account: wallet(userId),
        amount: BigInt(amount),
      }));
      const cause = { key: `reactions:${newId()}`, kind: 'reaction_points' };
      const posting = await this.ledger.post(tx, cause, payOut(ISSUER, payments));
      await this.events.publish(tx, reactionsPaid, {
        posting_id: posting.id,
        member_count: owed.length,
        total: toDecimal(payments.reduce((sum, { amount }) => sum + amount, 0n)),
      });
    });
  }

  @On(memberErasing)
  async forgo({ db, guildId }: GuildContext, userId: string): Promise<void> {
    await db.em.nativeUpdate(
      RewardedReaction,
      { guildId, userId, isPaid: false },
      { isPaid: true },
    );
  }
}
