import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { Clock, DAY, type GuildContext, StandingsService } from '../../../platform/index.js';
import { VoltageEarningsService } from '../../engagement/voltage/index.js';
import { type Ending, GamePrize, type Match } from './games.entities.js';
import { gamesFeature } from './games.feature.js';
import { RULES } from './game-list.js';
import { playersOf, stateOf } from './match.js';
import { GameRecordsService } from './game-records.service.js';
import { eloChange } from './rules/rating.js';
import { other, type Pair, side, type Side, withSide } from './rules/rules.js';

/** A match that is given up sooner pays no voltage. */
const MOVES_FOR_A_WALKOVER = 4;

type Settled = Pick<
  Match,
  'ending' | 'winnerId' | 'voltage' | 'challengerRatingChange' | 'opponentRatingChange'
>;

/** What the end of a match does to records and voltage. */
@Injectable()
export class MatchResultsService {
  constructor(
    private readonly records: GameRecordsService,
    private readonly earnings: VoltageEarningsService,
    private readonly standings: StandingsService,
    private readonly clock: Clock,
  ) {}

  /** Call it under the match's lock, in the transaction that closes it. */
  async record(
    tx: GuildContext,
    match: Match,
    winner: Side | null,
    ending: Ending,
  ): Promise<Settled> {
    const players = playersOf(match);
    const before = [
      await this.records.of(tx, match.game, players[0]),
      await this.records.of(tx, match.game, players[1]),
    ] as const;
    const changes = ratingChanges(match, [before[0].rating, before[1].rating], winner, ending);
    const isEarned = ending === 'played' || match.turn >= MOVES_FOR_A_WALKOVER;
    const voltage = winner !== null && isEarned ? await this.pay(tx, match, winner) : 0;

    for (const one of side.values) {
      const decided = one === winner ? 'win' : 'loss';
      await this.records.add(tx, before[one], {
        outcome: winner === null ? 'draw' : decided,
        ratingChange: changes[one],
        voltage: one === winner ? voltage : 0,
      });
    }
    const challenger = match.challengerMovesFirst ? 0 : 1;
    return {
      ending,
      winnerId: winner === null ? null : players[winner],
      voltage,
      challengerRatingChange: changes[challenger],
      opponentRatingChange: changes[other(challenger)],
    };
  }

  private async pay(tx: GuildContext, match: Match, winner: Side): Promise<number> {
    const players = playersOf(match);
    const [userId, loserId] = [players[winner], players[other(winner)]];
    const standing = await this.standings.of(tx);
    if (standing.untracked.has(userId)) return 0;

    const settings = standing.settings(gamesFeature);
    const { paid } = await tx.db.one(sql<{ paid: number }>`
      select coalesce(sum(voltage), 0)::integer as paid from game_prizes
      where guild_id = ${tx.guildId} and created_at > ${this.clock.after(-DAY)}
        and user_id in (${userId}, ${loserId}) and loser_id in (${userId}, ${loserId})`);
    const prize = RULES[match.game].voltage?.(stateOf(match), winner) ?? settings.win_voltage;
    const due = Math.min(prize, settings.pair_daily_voltage - paid);
    if (due <= 0) return 0;

    const voltage = await this.earnings.award(tx, { userId, voltage: due, source: 'game' });
    await tx.db.em.insert(GamePrize, {
      guildId: tx.guildId,
      userId,
      matchId: match.id,
      loserId,
      voltage,
      createdAt: this.clock.now(),
    });
    return voltage;
  }
}

/** By side. No rating falls below zero. */
function ratingChanges(
  match: Match,
  ratings: Pair<number>,
  winner: Side | null,
  ending: Ending,
): Pair<number> {
  const rules = RULES[match.game];
  const elo = eloChange(ratings[0], ratings[1], winner === null ? 0.5 : 1 - winner);
  let changes: Pair<number> = rules.ratingChanges ? [0, 0] : [elo, -elo];
  if (rules.ratingChanges && winner !== null) {
    const { won, lost } = rules.ratingChanges(stateOf(match), winner, ending !== 'played');
    changes = withSide([-lost, -lost], winner, won);
  }
  return [Math.max(changes[0], -ratings[0]), Math.max(changes[1], -ratings[1])];
}
