import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  EventsService,
  type GuildContext,
  type Hundredths,
  inTransaction,
  PanelsService,
  type Slice,
  UsedLimitsService,
} from '../../../platform/index.js';
import { VoltageBansService } from '../../core/voltage-bans/index.js';
import { LedgerService } from '../../core/ledger/index.js';
import { holds, type Participant, ParticipantsService } from '../../core/guilds/index.js';
import { priceToPay } from '../purchases/index.js';
import type { Ticketed } from './draw.js';
import { FollowsService } from './follows/follows.service.js';
import { Raffle, RaffleEntry } from './raffles.entities.js';
import { alreadyEntered, notDrawn } from './raffles.errors.js';
import { rafflePanel } from './raffles.feature.js';
import { presentEntry, type Proof, raffleEntered } from './http/raffles.schemas.js';
import { RafflesService } from './raffles.service.js';
import { rafflesEntered } from './raffle-limits.js';

@Injectable()
export class RaffleEntriesService {
  constructor(
    private readonly raffles: RafflesService,
    private readonly follows: FollowsService,
    private readonly participants: ParticipantsService,
    private readonly ledger: LedgerService,
    private readonly bans: VoltageBansService,
    private readonly panels: PanelsService,
    private readonly events: EventsService,
    private readonly clock: Clock,
    private readonly usedLimits: UsedLimitsService,
  ) {}

  /** A member pays once, and gets as many tickets as their best multiplier. */
  enter(
    ctx: GuildContext,
    raffleId: string,
    who: Participant,
    shownCost?: Hundredths,
  ): Promise<RaffleEntry> {
    const { userId } = who;
    return inTransaction(ctx, async (tx) => {
      const { db, guildId } = tx;
      await this.bans.assertClear(tx, userId);
      const raffle = await this.raffles.lockRunning(tx, raffleId);
      if (await this.of(tx, raffleId, userId)) {
        // An edit may have added a follow, which the draw will ask for.
        await this.follows.assertShown(tx, raffle, userId);
        throw alreadyEntered('You are in this raffle, and were not charged again.');
      }
      if (await this.usedLimits.amount(tx, rafflesEntered, userId, raffleId))
        throw alreadyEntered('You entered before your data was erased, and a member enters once.');
      await this.participants.assertHolds(tx, who, raffle.requiredRoleId);
      await this.follows.assertShown(tx, raffle, userId);
      const paid = priceToPay({ ...raffle, price: raffle.cost, isEnabled: true }, shownCost);

      const number = raffle.entrantCount + 1;
      const own = raffle.multipliers.filter(({ roleId }) => holds(tx, who, roleId));
      const tickets = Math.max(1, ...own.map(({ multiplier }) => multiplier));
      const cause = {
        key: `raffle:${raffleId}:entry:${number}`,
        kind: 'raffle_entry',
        reason: raffle.name,
      };
      await this.ledger.hold(tx, cause, raffleId, userId, paid);

      const entry = {
        guildId,
        raffleId,
        number,
        userId,
        tickets,
        enteredWith: { requiredRoleId: raffle.requiredRoleId ?? null, multipliers: own },
        paid,
        round: null,
        prize: null,
        createdAt: this.clock.now(),
      };
      await db.em.insert(RaffleEntry, entry);
      await db.em.nativeUpdate(
        Raffle,
        { guildId, id: raffleId },
        { entrantCount: number, ticketCount: raffle.ticketCount + tickets, pot: raffle.pot + paid },
      );
      await this.events.publish(tx, raffleEntered, { entry: presentEntry(entry) });
      if (raffle.channelId) await this.panels.refresh(tx, rafflePanel, raffleId);
      return entry;
    });
  }

  of({ db, guildId }: GuildContext, raffleId: string, userId: string): Promise<RaffleEntry | null> {
    return db.em.findOne(RaffleEntry, { guildId, raffleId, userId });
  }

  /** Those with the most tickets first. */
  async list(
    ctx: GuildContext,
    raffleId: string,
    { limit, offset }: Slice,
  ): Promise<RaffleEntry[]> {
    await this.raffles.find(ctx, raffleId);
    return ctx.db.em.find(
      RaffleEntry,
      { guildId: ctx.guildId, raffleId },
      { orderBy: { tickets: 'desc', number: 'asc' }, limit, offset },
    );
  }

  winners({ db, guildId }: GuildContext, raffleId: string): Promise<RaffleEntry[]> {
    return db.em.find(
      RaffleEntry,
      { guildId, raffleId, prize: { $ne: null } },
      { orderBy: { round: 'asc' } },
    );
  }

  /** All that anyone needs to repeat the draw. */
  async proof(ctx: GuildContext, raffleId: string): Promise<Proof> {
    const { db, guildId } = ctx;
    const { seed, seedHash } = await this.raffles.find(ctx, raffleId);
    if (!seed) throw notDrawn('The seed is published when the raffle ends.');
    const all = await db.rows(sql<Ticketed>`
      select tickets from raffle_entries
      where guild_id = ${guildId} and raffle_id = ${raffleId} order by number`);
    const drawn = await db.em.find(
      RaffleEntry,
      { guildId, raffleId, round: { $ne: null } },
      { orderBy: { round: 'asc' } },
    );
    return {
      seed,
      seed_hash: seedHash,
      tickets: all.map(({ tickets }) => tickets),
      drawn: drawn.map(presentEntry),
    };
  }
}
