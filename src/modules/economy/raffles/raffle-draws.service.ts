import { LockMode } from '@mikro-orm/core';
import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  AuditTrailService,
  Clock,
  DAY,
  EventsService,
  type GuildContext,
  Handles,
  inTransaction,
  MessengerService,
  OutboxService,
  PanelsService,
  rowsOf,
  SecretBoxService,
} from '../../../platform/index.js';
import { escrow, ISSUER, LedgerService, type Leg, wallet } from '../../core/ledger/index.js';
import { winnersNotice } from './discord/raffle.views.js';
import { draw } from './draw.js';
import { RaffleEntriesService } from './raffle-entries.service.js';
import { Raffle } from './raffles.entities.js';
import { endRaffle, rafflePanel } from './raffles.feature.js';
import {
  presentEntry,
  presentRaffle,
  raffleCancelled,
  raffleEnded,
} from './http/raffles.schemas.js';
import { RafflesService } from './raffles.service.js';
import { type Entrant, entrantsOf, saveTickets } from './entrants.js';
import { EntrantChecksService } from './entrant-checks.service.js';

/** Draws and cancels raffles. Each empties the raffle's escrow under the raffle's lock, once. */
@Injectable()
export class RaffleDrawsService {
  constructor(
    private readonly raffles: RafflesService,
    private readonly entries: RaffleEntriesService,
    private readonly ledger: LedgerService,
    private readonly checks: EntrantChecksService,
    private readonly panels: PanelsService,
    private readonly messenger: MessengerService,
    private readonly outbox: OutboxService,
    private readonly events: EventsService,
    private readonly audit: AuditTrailService,
    private readonly box: SecretBoxService,
    private readonly clock: Clock,
  ) {}

  async end(ctx: GuildContext, id: string): Promise<Raffle> {
    await this.checks.confirm(ctx, await this.raffles.find(ctx, id));
    return inTransaction(ctx, async (tx) => this.settle(tx, await this.raffles.lockActive(tx, id)));
  }

  @Handles(endRaffle)
  async endWhenDue(ctx: GuildContext, { raffleId: id }: { raffleId: string }): Promise<void> {
    const due = {
      guildId: ctx.guildId,
      id,
      status: 'active',
      endsAt: { $lte: this.clock.now() },
    } as const;
    const seen = await ctx.db.em.findOne(Raffle, due);
    if (!seen) return;
    await this.checks.confirm(ctx, seen);
    await inTransaction(ctx, async (tx) => {
      const raffle = await tx.db.em.findOne(Raffle, due, { lockMode: LockMode.PESSIMISTIC_WRITE });
      if (raffle) await this.settle(tx, raffle);
    });
  }

  cancel(ctx: GuildContext, id: string): Promise<Raffle> {
    return inTransaction(ctx, async (tx) => {
      const active = await this.raffles.lockActive(tx, id);
      await this.refund(tx, active, await entrantsOf(tx, active));
      const raffle = await this.close(tx, active, { status: 'cancelled', seed: null });
      await this.events.publish(tx, raffleCancelled, { raffle: presentRaffle(raffle) });
      return raffle;
    });
  }

  private async settle(tx: GuildContext, active: Raffle): Promise<Raffle> {
    const { id, channelId } = active;
    const seed = this.box.open(active.sealedSeed);
    const entrants = await entrantsOf(tx, active);
    const owed = entrants.filter(({ isOwedRefund }) => isOwedRefund);
    const pot = owed.reduce((left, { paid }) => left - BigInt(paid), active.pot);
    const drawn = draw(seed, entrants, { ...active, pot }, ({ mayWin }) => mayWin);

    const prizes = drawn.flatMap(({ entry: { userId }, prize }) =>
      userId && prize ? { account: wallet(userId), amount: prize } : [],
    );
    if (prizes.length === 0) await this.refund(tx, active, entrants);
    else await this.pay(tx, active, prizes, owed);

    const results = rowsOf('drawn', drawn, {
      number: ['integer', ({ entry }) => entry.number],
      round: ['integer', ({ round }) => round],
      prize: ['bigint', ({ prize }) => prize],
    });
    await tx.db.run(sql`
      update raffle_entries entry set round = drawn.round, prize = drawn.prize from ${results}
      where guild_id = ${tx.guildId} and raffle_id = ${id} and entry.number = drawn.number`);

    const raffle = await this.close(tx, active, {
      status: 'ended',
      seed,
      pot: prizes.length === 0 ? active.pot : pot,
      ticketCount: await saveTickets(tx, id, entrants),
    });
    const winners = await this.entries.winners(tx, id);
    await this.events.publish(tx, raffleEnded, {
      raffle: presentRaffle(raffle),
      winners: winners.map(presentEntry),
    });
    if (channelId)
      await this.messenger.post(tx, channelId, winnersNotice(raffle, winners), {
        what: "A raffle's result",
        lapsesAfterMs: 7 * DAY,
      });
    return raffle;
  }

  private async pay(
    tx: GuildContext,
    raffle: Raffle,
    prizes: readonly Leg[],
    owed: readonly Entrant[],
  ): Promise<void> {
    const { id, name } = raffle;
    if (owed.length > 0) {
      const refunded = owed.flatMap(({ userId }) => (userId ? wallet(userId) : []));
      await this.ledger.lock(tx, [
        escrow(id),
        ...refunded,
        ...prizes.map(({ account }) => account),
      ]);
      await this.refund(tx, raffle, owed, 'new_rules');
    }
    const cause = { key: `raffle:${id}:close`, kind: 'raffle_prize', reason: name };
    await this.ledger.release(tx, cause, id, prizes);
  }

  /** What an erased member paid goes where their wallet went. */
  private async refund(
    tx: GuildContext,
    { id, name }: Raffle,
    entrants: readonly Entrant[],
    occasion = 'close',
  ): Promise<void> {
    if (entrants.length === 0) return;
    const refunds = entrants.map(({ userId, paid }) => ({
      account: userId ? wallet(userId) : ISSUER,
      amount: BigInt(paid),
    }));
    await this.ledger.release(
      tx,
      { key: `raffle:${id}:${occasion}`, kind: 'raffle_refund', reason: name },
      id,
      refunds,
    );
  }

  private async close(
    tx: GuildContext,
    active: Raffle,
    result: Pick<Raffle, 'status' | 'seed'> & Partial<Raffle>,
  ): Promise<Raffle> {
    const { guildId, id, name } = active;
    const outcome = { ...result, closedAt: this.clock.now() };
    await tx.db.em.nativeUpdate(Raffle, { guildId, id }, outcome);
    await this.audit.record(tx, `raffle.${result.status}`, { raffle_id: id, name });
    await this.outbox.cancel(tx, endRaffle, id);
    await this.panels.retire(tx, rafflePanel, id);
    return { ...active, ...outcome };
  }
}
