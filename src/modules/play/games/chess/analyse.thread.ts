import { Chess } from 'chess.js';
import { ai } from 'js-chess-engine';
import type { ChessPosition } from '../rules/rules.js';

const OFFERED = 5;
/** It sees a mate in one and a hanging piece, in some tens of milliseconds. */
const LEVEL = 2;

function endingOf(game: Chess): ChessPosition['ending'] {
  if (game.isCheckmate()) return 'checkmate';
  if (game.isStalemate()) return 'stalemate';
  return game.isDraw() ? 'draw' : null;
}

/** chess.js judges what is legal and what has ended. The engine only puts the moves in order. */
export default function analyse(moves: readonly string[]): ChessPosition {
  const game = new Chess();
  for (const move of moves) game.move(move);
  const fen = game.fen();
  const ending = endingOf(game);
  if (ending) return { fen, ending, options: [] };

  const { analysis = [] } = ai(fen, { level: LEVEL, play: false, analysis: true, randomness: 0 });
  const ranked = analysis.map(({ move }) => Object.entries(move).flat().join('').toLowerCase());
  const options = game
    .moves({ verbose: true })
    .filter(({ promotion = 'q' }) => promotion === 'q')
    .map(({ from, to, san }) => {
      const place = ranked.indexOf(from + to);
      return { san, place: place < 0 ? ranked.length : place };
    })
    .sort((a, b) => a.place - b.place)
    .slice(0, OFFERED);
  return { fen, ending, options: options.map(({ san }) => san) };
}
