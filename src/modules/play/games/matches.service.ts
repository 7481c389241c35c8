import { randomInt } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import {
  AuditTrailService,
  Clock,
  EventsService,
  type GuildContext,
  Handles,
  inTransaction,
  isRefusal,
  MINUTE,
  newId,
  notFound,
  PanelsService,
  SECOND,
  SettingsService,
  Thread,
} from '../../../platform/index.js';
import { GuildDirectoryService } from '../../core/guilds/index.js';
import type { Ending, Match } from './games.entities.js';
import {
  alreadyPlaying,
  illegalMove,
  matchMovedOn,
  notAPlayer,
  outOfTurn,
} from './games.errors.js';
import { gamesFeature, matchPanel } from './games.feature.js';
import { type GameId, RULES } from './game-list.js';
import { matchStarted, presentMatch } from './http/games.schemas.js';
import { isLive, playersOf, stateOf, turnOf } from './match.js';
import { MatchStore, timeUp } from './match.store.js';
import { MatchResultsService } from './match-results.service.js';
import { type ChessPosition, other, type Side, type Table } from './rules/rules.js';

const CHALLENGE_MS = 2 * MINUTE;
/** A timer this late means that the bot was away, and the player could not have moved. */
const AWAY_MS = 30 * SECOND;

export interface Challenge {
  readonly game: GameId;
  readonly challengerId: string;
  readonly opponentId: string;
  /** Where it is posted, if anywhere. */
  readonly channelId?: string | undefined;
}

/** The one engine behind every game. It knows turns and time, and no game's rules. */
@Injectable()
export class MatchesService {
  private readonly chess = new Thread<readonly string[], ChessPosition>(
    'modules/play/games/chess/analyse.thread.js',
    { timeoutMs: 20 * SECOND, heapMegabytes: 96, idleMs: MINUTE },
  );

  constructor(
    private readonly store: MatchStore,
    private readonly results: MatchResultsService,
    private readonly directory: GuildDirectoryService,
    private readonly settings: SettingsService,
    private readonly panels: PanelsService,
    private readonly events: EventsService,
    private readonly audit: AuditTrailService,
    private readonly clock: Clock,
  ) {}

  async challenge(ctx: GuildContext, { channelId, ...challenge }: Challenge): Promise<Match> {
    const { challengerId, opponentId } = challenge;
    if (challengerId === opponentId) throw notAPlayer('You cannot play against yourself.');
    if (channelId) await this.directory.assertPostable(ctx, channelId);
    const match: Match = {
      ...challenge,
      guildId: ctx.guildId,
      id: newId(),
      status: 'open',
      challengerMovesFirst: randomInt(2) === 0,
      turn: 0,
      state: null,
      ending: null,
      winnerId: null,
      closedAt: null,
      voltage: 0,
      challengerRatingChange: 0,
      opponentRatingChange: 0,
      createdAt: this.clock.now(),
      turnStartedAt: this.clock.now(),
      dueAt: this.clock.after(CHALLENGE_MS),
    };
    return inTransaction(ctx, async (tx) => {
      const challenges = await this.assertFree(tx, match);
      if (challenges.some((open) => open.challengerId === challengerId))
        throw alreadyPlaying('You have a challenge open. Wait for its answer, or withdraw it.');
      await this.store.insert(tx, match);
      if (channelId) await this.panels.place(tx, matchPanel, channelId, match.id);
      return match;
    });
  }

  async accept(ctx: GuildContext, id: string, userId: string): Promise<Match> {
    const open = await this.findAs(ctx, id, userId, 'open');
    if (userId !== open.opponentId) throw notAPlayer('You cannot accept your own challenge.');
    const state = await RULES[open.game].start(this.table(open));
    return this.store.ifUnchanged(ctx, open, async (tx) => {
      await this.assertFree(tx, open);
      const match = await this.beginTurn(tx, { ...open, status: 'playing', state });
      await this.events.publish(tx, matchStarted, { match: presentMatch(match) });
      return match;
    });
  }

  /** The opponent declines; the challenger withdraws. */
  async decline(ctx: GuildContext, id: string, userId: string): Promise<Match> {
    const open = await this.findAs(ctx, id, userId, 'open');
    const status = userId === open.opponentId ? 'declined' : 'cancelled';
    return this.store.ifUnchanged(ctx, open, (tx) => this.store.close(tx, open, status));
  }

  async move(
    ctx: GuildContext,
    id: string,
    { userId, turn, move }: { userId: string; turn: number; move: string },
  ): Promise<Match> {
    const match = await this.findAs(ctx, id, userId, 'playing');
    if (turn !== match.turn) throw matchMovedOn('That turn has been played.');
    const due = turnOf(match);
    if (due?.userId !== userId) throw outOfTurn('Wait for your opponent to move.');
    if (!due.moves.includes(move)) throw illegalMove(`Play one of: ${due.moves.join(', ')}.`);
    return this.play(ctx, match, move);
  }

  async forfeit(ctx: GuildContext, id: string, userId: string): Promise<Match> {
    const match = await this.findAs(ctx, id, userId, 'playing');
    const winner = playersOf(match)[0] === userId ? 1 : 0;
    return this.store.ifUnchanged(ctx, match, (tx) => this.finish(tx, match, winner, 'forfeit'));
  }

  /** For an admin: ends it with no result. */
  async cancel(ctx: GuildContext, id: string): Promise<Match> {
    const match = await this.store.find(ctx, id);
    if (!isLive(match)) throw matchMovedOn('This match is over.');
    return this.store.ifUnchanged(ctx, match, async (tx) => {
      await this.audit.record(tx, 'game_match.cancelled', { match_id: id });
      return this.store.close(tx, match, 'cancelled');
    });
  }

  @Handles(timeUp)
  async timeUp(ctx: GuildContext, { matchId }: { matchId: string }): Promise<void> {
    try {
      const match = await this.store.find(ctx, matchId);
      if (!isLive(match) || match.dueAt > this.clock.now()) return;
      await this.runOut(ctx, match);
      await this.panels.refresh(ctx, matchPanel, matchId);
    } catch (error) {
      // A player was quicker, or has had their data erased.
      if (!isRefusal(error, matchMovedOn) && !isRefusal(error, notFound)) throw error;
    }
  }

  private runOut(ctx: GuildContext, match: Match): Promise<Match> {
    const rules = RULES[match.game];
    const best = rules.autoMoveAfterMs ? turnOf(match)?.moves[0] : undefined;
    if (best) return this.play(ctx, match, best);

    return this.store.ifUnchanged(ctx, match, (tx) => {
      if (match.status === 'open') return this.store.close(tx, match, 'expired');
      if (match.dueAt < this.clock.after(-AWAY_MS)) return this.beginTurn(tx, match);
      return this.finish(tx, match, other(rules.toMove(stateOf(match))), 'timeout');
    });
  }

  private async play(ctx: GuildContext, match: Match, move: string): Promise<Match> {
    const rules = RULES[match.game];
    const state = await rules.play(stateOf(match), move, this.table(match));
    const next = { ...match, state, turn: match.turn + 1 };
    const verdict = rules.verdict(state);
    return this.store.ifUnchanged(ctx, match, (tx) =>
      verdict ? this.finish(tx, next, verdict.winner, 'played') : this.beginTurn(tx, next),
    );
  }

  private async beginTurn(tx: GuildContext, match: Match): Promise<Match> {
    const { turn_seconds: seconds } = await this.settings.get(tx, gamesFeature);
    return this.store.beginTurn(tx, match, RULES[match.game].autoMoveAfterMs ?? seconds * SECOND);
  }

  private async finish(
    tx: GuildContext,
    match: Match,
    winner: Side | null,
    ending: Ending,
  ): Promise<Match> {
    const result = await this.results.record(tx, match, winner, ending);
    return this.store.close(tx, { ...match, ...result }, 'finished');
  }

  private async findAs(
    ctx: GuildContext,
    id: string,
    userId: string,
    status: 'open' | 'playing',
  ): Promise<Match> {
    const match = await this.store.find(ctx, id);
    if (!playersOf(match).includes(userId))
      throw notAPlayer('This is between two other members. Start your own with /games.');
    if (!isLive(match)) throw matchMovedOn('This match is over.');
    if (match.status !== status)
      throw matchMovedOn(status === 'open' ? 'It has begun already.' : 'It has not begun yet.');
    return match;
  }

  /** Returns the pair's open challenges. Being challenged keeps nobody from playing. */
  private async assertFree(tx: GuildContext, match: Match): Promise<Match[]> {
    await tx.db.lock(`game_matches:${tx.guildId}`);
    const live = await this.store.liveOf(tx, playersOf(match));
    if (live.some(({ status }) => status === 'playing'))
      throw alreadyPlaying('One of you is in a match, which must end first.');
    return live;
  }

  private table({ guildId, turnStartedAt }: Match): Table {
    return {
      roll: (sides) => randomInt(sides) + 1,
      analyse: (moves) => this.chess.runFor(guildId, moves),
      thoughtMs: this.clock.millis() - turnStartedAt.getTime(),
    };
  }
}
