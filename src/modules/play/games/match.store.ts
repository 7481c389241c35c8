import { LockMode } from '@mikro-orm/core';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  Clock,
  defineJob,
  EventsService,
  type GuildContext,
  id,
  inTransaction,
  memberErasing,
  newestFirst,
  notFound,
  olderThan,
  On,
  OutboxService,
  PanelsService,
  type Slice,
} from '../../../platform/index.js';
import { Match, type MatchStatus } from './games.entities.js';
import { matchMovedOn } from './games.errors.js';
import { matchPanel } from './games.feature.js';
import type { GameId } from './game-list.js';
import { matchCancelled, matchFinished, presentMatch } from './http/games.schemas.js';

export const timeUp = defineJob({
  name: 'games.time_up',
  title: 'Ending a turn',
  payload: z.object({ matchId: id }),
  maxAttempts: Infinity,
});

export interface MatchFilter {
  readonly game?: GameId | undefined;
  readonly status?: MatchStatus | undefined;
  readonly userId?: string | undefined;
}

function playedBy(userIds: string[]) {
  return { $or: [{ challengerId: userIds }, { opponentId: userIds }] };
}

function whereOf({ guildId }: GuildContext, { game, status, userId }: MatchFilter) {
  return {
    guildId,
    ...(game && { game }),
    ...(status && { status }),
    ...(userId && playedBy([userId])),
  };
}

/** Reads and writes matches, and keeps each one's timer in step with its row. */
@Injectable()
export class MatchStore {
  constructor(
    private readonly outbox: OutboxService,
    private readonly panels: PanelsService,
    private readonly events: EventsService,
    private readonly clock: Clock,
  ) {}

  async find({ db, guildId }: GuildContext, id: string, lockMode?: LockMode): Promise<Match> {
    const match = await db.em.findOne(Match, { guildId, id }, { lockMode });
    if (!match) throw notFound('There is no such match.');
    return match;
  }

  list(ctx: GuildContext, filter: MatchFilter, slice: Slice): Promise<Match[]> {
    return ctx.db.em.find(
      Match,
      { ...whereOf(ctx, filter), ...olderThan(slice) },
      newestFirst(slice),
    );
  }

  count(ctx: GuildContext, filter: MatchFilter): Promise<number> {
    return ctx.db.em.count(Match, whereOf(ctx, filter));
  }

  /** The challenges and games that any of these members is in. */
  liveOf(
    { db, guildId }: GuildContext,
    userIds: string[],
    lockMode?: LockMode.PESSIMISTIC_WRITE,
  ): Promise<Match[]> {
    return db.em.find(
      Match,
      { guildId, status: { $in: ['open', 'playing'] }, ...playedBy(userIds) },
      { lockMode, orderBy: { id: 'asc' } },
    );
  }

  /**
   * Does the work under the match's lock, if nothing has happened since it was read. So a move can
   * be worked out with no lock held, and still counts once.
   */
  ifUnchanged(
    ctx: GuildContext,
    seen: Match,
    work: (tx: GuildContext) => Promise<Match>,
  ): Promise<Match> {
    return inTransaction(ctx, async (tx) => {
      const { status, turn } = await this.find(tx, seen.id, LockMode.PESSIMISTIC_WRITE);
      if (status !== seen.status || turn !== seen.turn)
        throw matchMovedOn('Something else happened first. Look at the match again.');
      return work(tx);
    });
  }

  async insert(tx: GuildContext, match: Match): Promise<void> {
    await tx.db.em.insert(Match, match);
    await this.setTimer(tx, match);
  }

  async beginTurn(tx: GuildContext, match: Match, lengthMs: number): Promise<Match> {
    const times = { turnStartedAt: this.clock.now(), dueAt: this.clock.after(lengthMs) };
    const next = await this.save(tx, { ...match, ...times });
    await this.setTimer(tx, next);
    return next;
  }

  async close(tx: GuildContext, match: Match, status: MatchStatus): Promise<Match> {
    const closed = await this.save(tx, { ...match, status, closedAt: this.clock.now() });
    const event = status === 'finished' ? matchFinished : matchCancelled;
    await this.events.publish(tx, event, { match: presentMatch(closed) });
    await this.outbox.cancel(tx, timeUp, match.id);
    await this.panels.retire(tx, matchPanel, match.id);
    return closed;
  }

  @On(memberErasing)
  async callOffTheirs(tx: GuildContext, userId: string): Promise<void> {
    for (const match of await this.liveOf(tx, [userId], LockMode.PESSIMISTIC_WRITE))
      await this.close(tx, match, 'cancelled');
  }

  private async save(tx: GuildContext, match: Match): Promise<Match> {
    const { guildId, id, ...columns } = match;
    await tx.db.em.nativeUpdate(Match, { guildId, id }, columns);
    return match;
  }

  private setTimer(tx: GuildContext, { id, dueAt }: Match): Promise<void> {
    return this.outbox.add(tx, timeUp, { matchId: id }, { key: id, dueAt, lane: `match:${id}` });
  }
}
