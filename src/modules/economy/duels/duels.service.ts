import { randomInt } from 'node:crypto';
import { LockMode } from '@mikro-orm/core';
import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  defineRefusal,
  EventsService,
  type GuildContext,
  type Hundredths,
  inTransaction,
  MINUTE,
  newestFirst,
  newId,
  notFound,
  olderThan,
  OutboxService,
  PanelsService,
  SettingsService,
  type Slice,
  toHundredths,
} from '../../../platform/index.js';
import { VoltageBansService } from '../../core/voltage-bans/index.js';
import { ResetsService } from '../resets/index.js';
import { GuildDirectoryService } from '../../core/guilds/index.js';
import { escrow, FEES, ISSUER, LedgerService, wallet } from '../../core/ledger/index.js';
import { pointsLabel } from '../purchases/index.js';
import { DuelRefundsService, expireDuel } from './duel-refunds.service.js';
import { Duel, type DuelStatus } from './duels.entities.js';
import { duelPanel, duelsFeature } from './duels.feature.js';
import { duelFinished, duelOpened, presentDuel } from './http/duels.schemas.js';
import { feeOf } from './payout.js';
import { StreaksService } from './streaks.service.js';

export const duelClosed = defineRefusal('duel_closed', 'conflict', 'This duel is over');
export const alreadyChallenging = defineRefusal(
  'already_challenging',
  'conflict',
  'You have an open challenge',
);
export const notTheOpponent = defineRefusal('not_the_opponent', 'unprocessable', 'Not your duel');
export const stakeTooHigh = defineRefusal(
  'stake_too_high',
  'unprocessable',
  'That stake is too high',
);

export interface Challenge {
  readonly challengerId: string;
  /** Anyone may accept, unless given. */
  readonly opponentId?: string | undefined;
  readonly stake: Hundredths;
  /** Where it is posted, if anywhere. */
  readonly channelId?: string | undefined;
}

@Injectable()
export class DuelsService {
  constructor(
    private readonly ledger: LedgerService,
    private readonly bans: VoltageBansService,
    private readonly directory: GuildDirectoryService,
    private readonly resets: ResetsService,
    private readonly refunds: DuelRefundsService,
    private readonly streaks: StreaksService,
    private readonly settings: SettingsService,
    private readonly panels: PanelsService,
    private readonly outbox: OutboxService,
    private readonly events: EventsService,
    private readonly clock: Clock,
  ) {}

  challenge(
    ctx: GuildContext,
    { challengerId, opponentId, stake, channelId }: Challenge,
  ): Promise<Duel> {
    return inTransaction(ctx, async (tx) => {
      if (opponentId === challengerId) throw notTheOpponent('You cannot duel yourself.');
      if (channelId) await this.directory.assertPostable(tx, channelId);
      const rules = await this.settings.get(tx, duelsFeature);
      const most = toHundredths(rules.max_stake);
      if (most > 0n && stake > most)
        throw stakeTooHigh(`A stake may be ${pointsLabel(most)} at most here.`);
      await this.bans.assertClear(tx, challengerId, opponentId ?? challengerId);
      await this.resets.holdOff(tx);

      const id = newId();
      const expiresAt = this.clock.after(rules.expiry_minutes * MINUTE);
      const isOnlyOne = await tx.db.run(sql`
        insert into duels
          (guild_id, id, challenger_id, opponent_id, stake, fee, status, created_at, expires_at)
        values (${tx.guildId}, ${id}, ${challengerId}, ${opponentId ?? null}, ${stake},
          ${feeOf(stake, rules.fee_percent)}, 'open', ${this.clock.now()}, ${expiresAt})
        on conflict do nothing`);
      if (!isOnlyOne)
        throw alreadyChallenging('Wait for it to be accepted or to expire, or call it off.');

      await this.ledger.hold(
        tx,
        { key: `duel:${id}:challenge`, kind: 'duel_stake' },
        id,
        challengerId,
        stake,
      );
      await this.outbox.add(tx, expireDuel, { duelId: id }, { key: id, dueAt: expiresAt });
      if (channelId) await this.panels.place(tx, duelPanel, channelId, id);
      const duel = await this.find(tx, id);
      await this.events.publish(tx, duelOpened, { duel: presentDuel(duel) });
      return duel;
    });
  }

  /** Takes the second stake, tosses the coin and pays, with no moment between in which to spend. */
  accept(ctx: GuildContext, id: string, userId: string): Promise<Duel> {
    return inTransaction(ctx, async (tx) => {
      const open = await this.lockOpen(tx, id);
      const { challengerId, stake, fee } = open;
      if (open.expiresAt <= this.clock.now()) throw duelClosed('Nobody accepted it in time.');
      if (userId === challengerId) throw notTheOpponent('You cannot accept your own challenge.');
      if (open.opponentId && open.opponentId !== userId)
        throw notTheOpponent('This challenge is for someone else.');
      await this.bans.assertClear(tx, userId, challengerId);

      // The stake is a posting of its own: netted against a win, it would never have to be there.
      await this.ledger.lock(tx, [escrow(id), wallet(challengerId), wallet(userId)]);
      await this.ledger.hold(
        tx,
        { key: `duel:${id}:acceptance`, kind: 'duel_stake' },
        id,
        userId,
        stake,
      );

      const challengerWins = randomInt(2) === 0;
      const winnerId = challengerWins ? challengerId : userId;
      const { winnerStreak, bonus } = await this.streaks.record(
        tx,
        winnerId,
        { opponentId: challengerWins ? userId : challengerId, stake, fee },
        await this.settings.get(tx, duelsFeature),
        this.clock.now(),
      );
      const payout = 2n * stake - fee + bonus;
      await this.ledger.release(tx, { key: `duel:${id}:payout`, kind: 'duel_win' }, id, [
        { account: wallet(winnerId), amount: payout },
        { account: FEES, amount: fee },
        { account: ISSUER, amount: -bonus },
      ]);

      const outcome = {
        status: 'finished',
        opponentId: userId,
        winnerId,
        winnerStreak,
        payout,
        bonus,
        closedAt: this.clock.now(),
      } as const;
      await tx.db.em.nativeUpdate(Duel, { guildId: tx.guildId, id }, outcome);
      const duel = { ...open, ...outcome };
      await this.events.publish(tx, duelFinished, { duel: presentDuel(duel) });
      await this.outbox.cancel(tx, expireDuel, id);
      await this.panels.retire(tx, duelPanel, id);
      return duel;
    });
  }

  /** `byUserId` must be one of the two. An admin gives none. */
  cancel(ctx: GuildContext, id: string, byUserId?: string): Promise<Duel> {
    return inTransaction(ctx, async (tx) => {
      const duel = await this.lockOpen(tx, id);
      if (byUserId && byUserId !== duel.challengerId && byUserId !== duel.opponentId)
        throw notTheOpponent('Only the two members, or an admin, can call this off.');
      return this.refunds.refund(tx, duel);
    });
  }

  async find({ db, guildId }: GuildContext, id: string, lockMode?: LockMode): Promise<Duel> {
    const duel = await db.em.findOne(Duel, { guildId, id }, { lockMode });
    if (!duel) throw notFound('There is no such duel.');
    return duel;
  }

  list({ db, guildId }: GuildContext, slice: Slice, status?: DuelStatus): Promise<Duel[]> {
    return db.em.find(
      Duel,
      { guildId, ...(status && { status }), ...olderThan(slice) },
      newestFirst(slice),
    );
  }

  private async lockOpen(tx: GuildContext, id: string): Promise<Duel> {
    const duel = await this.find(tx, id, LockMode.PESSIMISTIC_WRITE);
    if (duel.status === 'finished') throw duelClosed('It has been accepted already.');
    if (duel.status !== 'open') throw duelClosed('Its stake has been refunded.');
    return duel;
  }
}
