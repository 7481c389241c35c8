import type { Match } from './games.entities.js';
import { RULES } from './game-list.js';
import type { Pair } from './rules/rules.js';

/** The two members, by side. */
export function playersOf({ challengerId, opponentId, challengerMovesFirst }: Match): Pair<string> {
  return challengerMovesFirst ? [challengerId, opponentId] : [opponentId, challengerId];
}

export function stateOf({ game, state }: Match): unknown {
  return RULES[game].schema.parse(state);
}

/** Who is to move, and what they may play. Nothing unless the match is under way. */
export function turnOf(match: Match): { userId: string; moves: string[] } | undefined {
  if (match.status !== 'playing') return undefined;
  const [rules, state] = [RULES[match.game], stateOf(match)];
  return { userId: playersOf(match)[rules.toMove(state)], moves: rules.moves(state) };
}

export function isLive({ status }: Match): boolean {
  return status === 'open' || status === 'playing';
}
