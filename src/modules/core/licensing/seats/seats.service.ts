import { Injectable } from '@nestjs/common';
import {
  Clock,
  type Context,
  forbidden,
  type GuildContext,
  includesTier,
  OutboxService,
  ScopesService,
  StandingsService,
  type SystemContext,
  type Tier,
  tierName,
} from '../../../../platform/index.js';
import { LicensesService } from '../licenses.service.js';
import {
  noFreeSeat,
  seatInUse,
  seatLapsed,
  seatNotFound,
  seatPinned,
} from '../licensing.errors.js';
import { syncOf, syncSeat } from '../sync/sync-job.js';
import { TrialsService } from '../trials/trials.service.js';
import { byBestTier, isLive } from './seat-rules.js';
import { SeatWriterService } from './seat-writer.service.js';
import { Seat } from './seat.entities.js';

export interface HeldSeat extends Seat {
  /** Nothing while the seat is free, or its guild has not invited the bot. */
  readonly guildName: string | undefined;
}

/** What a holder does with their seats. Seats span guilds, so this works in the system scope. */
@Injectable()
export class SeatsService {
  constructor(
    private readonly seatWriter: SeatWriterService,
    private readonly licenses: LicensesService,
    private readonly standings: StandingsService,
    private readonly scopes: ScopesService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
    private readonly trials: TrialsService,
  ) {}

  async licenseOf(ctx: GuildContext): Promise<{ tier: Tier; seats: Seat[] }> {
    const { tier } = await this.standings.of(ctx);
    return { tier, seats: await this.licenses.liveSeats(this.across(ctx), ctx.guildId) };
  }

  /** Best first, without those that have ended. */
  async heldBy(ctx: Context, userId: string): Promise<HeldSeat[]> {
    const system = this.across(ctx);
    const seats = await held(system, userId);
    const guilds = await this.standings.many(
      system,
      seats.flatMap(({ guildId }) => guildId ?? []),
    );
    return seats.map((seat) => ({
      ...seat,
      guildName: guilds.get(seat.guildId ?? '')?.tenant.name,
    }));
  }

  /** Puts the person's best free seat here, unless one of theirs already gives as much. */
  activateFree(ctx: GuildContext, userId: string): Promise<Seat> {
    return this.seatWriter.locked(this.across(ctx), async (tx) => {
      const live = (await held(tx, userId)).filter(isLive);
      const here = live.find(({ guildId }) => guildId === ctx.guildId);
      const free = live.find(({ guildId }) => !guildId);
      if (here && (!free || includesTier(here.tier, free.tier))) {
        throw seatInUse(`Your ${tierName(here.tier)} seat is already active in this server.`);
      }
      if (free) return this.move(tx, free, ctx.guildId);
      throw noFreeSeat(
        live.length > 0
          ? 'All your seats are in use. Pick one in the `seat` option to move it here, or get another with `/premium buy`.'
          : 'You hold no seat. Get one with `/premium buy`. If you bought one at Whop, put its licence key in the `key` option.',
      );
    });
  }

  activate(ctx: GuildContext, seatId: string, { move }: { move: boolean }): Promise<Seat> {
    return this.seatWriter.locked(this.across(ctx), async (tx) => {
      const seat = await own(tx, seatId);
      if (!isLive(seat)) throw seatLapsed('This seat is not paid up, so it gives no tier.');
      if (seat.guildId && seat.guildId !== ctx.guildId && !move) {
        throw seatInUse('This seat is active in another server. Set `move` to take it from there.');
      }
      return this.move(tx, seat, ctx.guildId);
    });
  }

  /** Frees the person's best seat here. */
  deactivateHere(ctx: GuildContext, userId: string): Promise<Seat> {
    return this.seatWriter.locked(this.across(ctx), async (tx) => {
      const here = (await held(tx, userId)).filter(({ guildId }) => guildId === ctx.guildId);
      const seat = here.find(isLive) ?? here[0];
      if (!seat) throw seatNotFound('None of your seats is active in this server.');
      return this.move(tx, seat, null);
    });
  }

  /** With `anywhere`, also a seat in a guild that its holder can no longer enter. */
  deactivate(
    ctx: GuildContext,
    seatId: string,
    { anywhere }: { anywhere: boolean },
  ): Promise<Seat> {
    return this.seatWriter.locked(this.across(ctx), async (tx) => {
      const seat = await own(tx, seatId);
      if (!anywhere && seat.guildId !== ctx.guildId) {
        throw seatNotFound('This seat is not active in this server.');
      }
      return this.move(tx, seat, null);
    });
  }

  private async move(tx: SystemContext, seat: Seat, guildId: string | null): Promise<Seat> {
    if (seat.guildId === guildId) return seat;
    if (seat.isPinned) throw seatPinned('Discord sold this seat for one server, where it stays.');
    if (guildId) await this.trials.assertMayEnter(tx, seat, guildId);
    if (seat.provider === 'stripe') {
      await this.outbox.addMany(tx, syncSeat, [syncOf(seat, 'news', this.clock.now())]);
    }
    return this.seatWriter.save(tx, seat, { ...seat, guildId, isMovedHere: true });
  }

  private across({ actor, cause }: Context): SystemContext {
    return this.scopes.system(actor, cause);
  }
}

async function held({ db }: SystemContext, userId: string): Promise<Seat[]> {
  const seats = await db.em.find(
    Seat,
    { userId, status: { $ne: 'ended' } },
    { orderBy: { id: 'asc' } },
  );
  return seats.sort(byBestTier);
}

/** A guild's key speaks for no person, so it cannot spend anyone's seat. */
async function own({ db, actor }: SystemContext, seatId: string): Promise<Seat> {
  if (actor.type !== 'operator' && actor.type !== 'member') {
    throw forbidden("Only a seat's holder or the operator can move it.");
  }
  const seat = await db.em.findOne(Seat, { id: seatId });
  if (!seat || (actor.type === 'member' && seat.userId !== actor.id)) {
    throw seatNotFound('You hold no such seat.');
  }
  return seat;
}
