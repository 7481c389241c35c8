export const FIRST_RATING = 1000;
const K = 32;

/** What the first player gains and the second loses. `score` is 1 for a win, 0.5 for a draw. */
export function eloChange(own: number, theirs: number, score: number): number {
  return Math.round(K * (score - 1 / (1 + 10 ** ((theirs - own) / 400))));
}
