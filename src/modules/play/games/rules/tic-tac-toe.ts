import { z } from 'zod';
import { type Rules, side, type Side } from './rules.js';

const LINES = [
  [0, 1, 2],
  [3, 4, 5],
  [6, 7, 8],
  [0, 3, 6],
  [1, 4, 7],
  [2, 5, 8],
  [0, 4, 8],
  [2, 4, 6],
];

const schema = z.object({ cells: z.array(side.nullable()).length(9) });
export type Grid = z.infer<typeof schema>;

/** A move is a free cell's number, from 1 to 9. */
function moves({ cells }: Grid): string[] {
  return cells.flatMap((cell, index) => (cell === null ? String(index + 1) : []));
}

const toMove = (grid: Grid): Side => (moves(grid).length % 2 === 1 ? 0 : 1);

export const ticTacToe: Rules<Grid> = {
  schema,
  start: () => ({ cells: Array.from({ length: 9 }, () => null) }),
  toMove,
  moves,
  play: (grid, move) => ({ cells: grid.cells.with(Number(move) - 1, toMove(grid)) }),
  verdict(grid) {
    for (const winner of side.values) {
      if (LINES.some((line) => line.every((index) => grid.cells[index] === winner)))
        return { winner };
    }
    return moves(grid).length === 0 ? { winner: null } : undefined;
  },
};
