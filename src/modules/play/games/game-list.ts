import { z } from 'zod';
import { diceDuel } from './rules/dice-duel.js';
import type { Rules } from './rules/rules.js';
import { russianRoulette } from './rules/russian-roulette.js';
import { speedChess } from './rules/speed-chess.js';
import { streetFight } from './rules/street-fight.js';
import { ticTacToe } from './rules/tic-tac-toe.js';

export const gameId = z.enum([
  'street_fight',
  'russian_roulette',
  'tic_tac_toe',
  'speed_chess',
  'dice_duel',
]);
export type GameId = z.infer<typeof gameId>;

export const TITLES: Record<GameId, string> = {
  street_fight: 'Street Fight',
  russian_roulette: 'Russian Roulette',
  tic_tac_toe: 'Tic-Tac-Toe',
  speed_chess: 'Speed Chess',
  dice_duel: 'Dice Duel',
};

export const RULES: Record<GameId, Rules> = {
  street_fight: streetFight,
  russian_roulette: russianRoulette,
  tic_tac_toe: ticTacToe,
  speed_chess: speedChess,
  dice_duel: diceDuel,
};

/** A rating says little about a game of chance. */
export function rankedBy(game: GameId): 'rating' | 'wins' {
  return game === 'russian_roulette' || game === 'dice_duel' ? 'wins' : 'rating';
}
