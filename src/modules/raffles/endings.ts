import { LockMode } from '@mikro-orm/core';
import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  AuditTrail,
  Clock,
  DAY,
  Events,
  type GuildContext,
  Handles,
  inTransaction,
  Messenger,
  Outbox,
  Panels,
  rowsOf,
  SecretBox,
} from '../../platform/index.js';
import { isBanned } from '../bans/index.js';
import { type Candidates, MemberChecks } from '../guilds/index.js';
import { ISSUER, Ledger, wallet } from '../ledger/index.js';
import { winnersNotice } from './discord/raffle.views.js';
import { draw, drawOrder, type Ticketed } from './draw.js';
import { Entries } from './entries.js';
import { Raffle } from './raffles.entities.js';
import { endRaffle, rafflePanel } from './raffles.feature.js';
import { presentEntry, presentRaffle, raffleCancelled, raffleEnded } from './raffles.schemas.js';
import { Raffles } from './raffles.service.js';

/** How many entrants are checked beyond the winners, to stand in for any who have left. */
const STAND_INS = 200;

interface Entrant extends Ticketed {
  readonly number: number;
  readonly userId: string | null;
  readonly paid: string;
  readonly mayWin: boolean;
}

/** Draws and cancels raffles. Each empties the raffle's escrow under the raffle's lock, once. */
@Injectable()
export class Endings {
  constructor(
    private readonly raffles: Raffles,
    private readonly entries: Entries,
    private readonly ledger: Ledger,
    private readonly checks: MemberChecks,
    private readonly panels: Panels,
    private readonly messenger: Messenger,
    private readonly outbox: Outbox,
    private readonly events: Events,
    private readonly audit: AuditTrail,
    private readonly box: SecretBox,
    private readonly clock: Clock,
  ) {}

  async end(ctx: GuildContext, id: string): Promise<Raffle> {
    await this.checks.askAboutEach(
      ctx,
      await this.candidates(ctx, await this.raffles.find(ctx, id)),
    );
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
    await this.checks.askAboutEach(ctx, await this.candidates(ctx, seen));
    await inTransaction(ctx, async (tx) => {
      const raffle = await tx.db.em.findOne(Raffle, due, { lockMode: LockMode.PESSIMISTIC_WRITE });
      if (raffle) await this.settle(tx, raffle);
    });
  }

  cancel(ctx: GuildContext, id: string): Promise<Raffle> {
    return inTransaction(ctx, async (tx) => {
      const active = await this.raffles.lockActive(tx, id);
      await this.refund(tx, active, await entrantsOf(tx, id));
      const raffle = await this.close(tx, active, { status: 'cancelled', seed: null });
      await this.events.publish(tx, raffleCancelled, { raffle: presentRaffle(raffle) });
      return raffle;
    });
  }

  private async settle(tx: GuildContext, active: Raffle): Promise<Raffle> {
    const { id, name, channelId } = active;
    const seed = this.box.open(active.sealedSeed);
    const entrants = await entrantsOf(tx, id);
    const drawn = draw(seed, entrants, active, ({ mayWin }) => mayWin);

    const prizes = drawn.flatMap(({ entry: { userId }, prize }) =>
      userId && prize ? { account: wallet(userId), amount: prize } : [],
    );
    if (prizes.length === 0) await this.refund(tx, active, entrants);
    else
      await this.ledger.release(
        tx,
        { key: `raffle:${id}:close`, kind: 'raffle_prize', reason: name },
        id,
        prizes,
      );

    const results = rowsOf('drawn', drawn, {
      number: ['integer', ({ entry }) => entry.number],
      round: ['integer', ({ round }) => round],
      prize: ['bigint', ({ prize }) => prize],
    });
    await tx.db.run(sql`
      update raffle_entries entry set round = drawn.round, prize = drawn.prize from ${results}
      where guild_id = ${tx.guildId} and raffle_id = ${id} and entry.number = drawn.number`);

    const raffle = await this.close(tx, active, { status: 'ended', seed });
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

  /** What an erased member paid goes where their wallet went. */
  private async refund(
    tx: GuildContext,
    { id, name }: Raffle,
    entrants: readonly Entrant[],
  ): Promise<void> {
    if (entrants.length === 0) return;
    const refunds = entrants.map(({ userId, paid }) => ({
      account: userId ? wallet(userId) : ISSUER,
      amount: BigInt(paid),
    }));
    await this.ledger.release(
      tx,
      { key: `raffle:${id}:close`, kind: 'raffle_refund', reason: name },
      id,
      refunds,
    );
  }

  private async close(
    tx: GuildContext,
    active: Raffle,
    result: Pick<Raffle, 'status' | 'seed'>,
  ): Promise<Raffle> {
    const { guildId, id, name } = active;
    const outcome = { ...result, closedAt: this.clock.now() };
    await tx.db.em.nativeUpdate(Raffle, { guildId, id }, outcome);
    await this.audit.record(tx, `raffle.${result.status}`, { raffle_id: id, name });
    await this.outbox.cancel(tx, endRaffle, id);
    await this.panels.retire(tx, rafflePanel, id);
    return { ...active, ...outcome };
  }

  private async candidates(ctx: GuildContext, raffle: Raffle): Promise<Candidates> {
    const entrants = raffle.status === 'active' ? await entrantsOf(ctx, raffle.id) : [];
    const userIds = drawOrder(this.box.open(raffle.sealedSeed), entrants)
      .flatMap(({ userId, mayWin }) => (userId && mayWin ? [userId] : []))
      .take(raffle.winnerCount + STAND_INS);
    return { userIds: [...userIds], needed: raffle.winnerCount };
  }
}

function entrantsOf({ db, guildId }: GuildContext, raffleId: string): Promise<Entrant[]> {
  return db.rows(sql<Entrant>`
    select number, user_id, tickets, paid,
      user_id is not null and left_at is null and not ${isBanned('entry')} as may_win
    from raffle_entries entry left join members using (guild_id, user_id)
    where guild_id = ${guildId} and raffle_id = ${raffleId} order by number`);
}
