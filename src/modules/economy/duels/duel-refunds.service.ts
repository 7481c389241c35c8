import { LockMode } from '@mikro-orm/core';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  Clock,
  defineJob,
  EventsService,
  type GuildContext,
  Handles,
  id,
  inTransaction,
  memberErasing,
  On,
  OutboxService,
  PanelsService,
} from '../../../platform/index.js';
import { resetting } from '../resets/index.js';
import { type Draft, escrow, LedgerService, move, wallet } from '../../core/ledger/index.js';
import { Duel, type DuelStatus } from './duels.entities.js';
import { duelPanel } from './duels.feature.js';
import { duelCancelled, presentDuel } from './http/duels.schemas.js';

export const expireDuel = defineJob({
  name: 'duels.expire',
  title: 'Refunding a duel',
  payload: z.object({ duelId: id }),
  maxAttempts: Infinity,
});

/** Every way in which a challenge ends without a duel. */
@Injectable()
export class DuelRefundsService {
  constructor(
    private readonly ledger: LedgerService,
    private readonly panels: PanelsService,
    private readonly outbox: OutboxService,
    private readonly events: EventsService,
    private readonly clock: Clock,
  ) {}

  /** The duel must be open, and locked. */
  async refund(tx: GuildContext, duel: Duel, status: DuelStatus = 'cancelled'): Promise<Duel> {
    await this.ledger.postMany(tx, [refundOf(duel)]);
    return this.close(tx, duel, status);
  }

  @Handles(expireDuel)
  expire(ctx: GuildContext, { duelId }: { duelId: string }): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      for (const duel of await lockOpen(tx, { id: duelId })) await this.refund(tx, duel, 'expired');
    });
  }

  /** Otherwise a member could shelter their points in a challenge, and withdraw it afterwards. */
  @On(resetting)
  callOffAll(tx: GuildContext): Promise<Draft[]> {
    return this.callOff(tx, {});
  }

  @On(memberErasing)
  async callOffTheirs(tx: GuildContext, userId: string): Promise<void> {
    const refunds = await this.callOff(tx, {
      $or: [{ challengerId: userId }, { opponentId: userId }],
    });
    if (refunds.length === 0) return;
    const accounts = refunds.flatMap(({ legs }) => legs.map(({ account }) => account));
    await this.ledger.lock(tx, [...accounts, wallet(userId)]);
    await this.ledger.postMany(tx, refunds);
  }

  private async callOff(tx: GuildContext, which: Which): Promise<Draft[]> {
    const open = await lockOpen(tx, which);
    for (const duel of open) await this.close(tx, duel, 'cancelled');
    return open.map(refundOf);
  }

  private async close(tx: GuildContext, open: Duel, status: DuelStatus): Promise<Duel> {
    const outcome = { status, closedAt: this.clock.now() };
    await tx.db.em.nativeUpdate(Duel, { guildId: tx.guildId, id: open.id }, outcome);
    const duel = { ...open, ...outcome };
    await this.events.publish(tx, duelCancelled, { duel: presentDuel(duel) });
    await this.outbox.cancel(tx, expireDuel, duel.id);
    await this.panels.retire(tx, duelPanel, duel.id);
    return duel;
  }
}

interface Which {
  readonly id?: string;
  readonly $or?: ({ challengerId: string } | { opponentId: string })[];
}

function lockOpen({ db, guildId }: GuildContext, which: Which): Promise<Duel[]> {
  return db.em.find(
    Duel,
    { guildId, status: 'open', ...which },
    { orderBy: { id: 'asc' }, lockMode: LockMode.PESSIMISTIC_WRITE },
  );
}

function refundOf({ id, challengerId, stake }: Duel): Draft {
  return {
    key: `duel:${id}:refund`,
    kind: 'duel_refund',
    legs: move(escrow(id), wallet(challengerId), stake),
  };
}
