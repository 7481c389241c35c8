import { z } from 'zod';

/** Side 0 moves first. Which member has it is drawn when the match starts. */
export const side = z.literal([0, 1]);
export type Side = z.infer<typeof side>;

export type Pair<T> = [T, T];

export function pairOf<T>(schema: z.ZodType<T>): z.ZodType<Pair<T>> {
  return z.tuple([schema, schema]);
}

export function other(one: Side): Side {
  return one === 0 ? 1 : 0;
}

export function withSide<T>([first, second]: Pair<T>, one: Side, value: T): Pair<T> {
  return one === 0 ? [value, second] : [first, value];
}

/** A draw has no winner. */
export interface Verdict {
  readonly winner: Side | null;
}

export function higherWins([first, second]: Pair<number>): Verdict {
  if (first === second) return { winner: null };
  return { winner: first > second ? 0 : 1 };
}

export interface ChessPosition {
  readonly fen: string;
  /** Up to five legal moves, best first. None once the game is over. */
  readonly options: string[];
  readonly ending: 'checkmate' | 'stalemate' | 'draw' | null;
}

/** All that rules get from outside, so that a test can play them with dice of its own. */
export interface Table {
  /** From 1 to `sides`. */
  roll(sides: number): number;
  analyse(moves: readonly string[]): Promise<ChessPosition>;
  /** How long the player took over this move. */
  readonly thoughtMs: number;
}

export interface Rules<State = unknown> {
  /** States are stored, so a change to it must still read those of the last release. */
  readonly schema: z.ZodType<State>;
  /** With a clock of its own, the first move plays when time is up. Otherwise the player loses. */
  readonly autoMoveAfterMs?: number;
  start(table: Table): State | Promise<State>;
  toMove(state: State): Side;
  moves(state: State): string[];
  /** The move is one of `moves`. */
  play(state: State, move: string, table: Table): State | Promise<State>;
  verdict(state: State): Verdict | undefined;
  /** In place of the guild's flat amount. */
  voltage?(state: State, winner: Side): number;
  /** In place of Elo. `gaveUp` is for a loser who did not play to the end. */
  ratingChanges?(state: State, winner: Side, gaveUp: boolean): { won: number; lost: number };
}
