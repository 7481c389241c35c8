/** Rounded down, in the winner's favour. */
export function feeOf(stake: bigint, percent: number): bigint {
  return (2n * stake * BigInt(percent)) / 100n;
}

export interface BonusRule {
  readonly bonus_streak: number;
  readonly bonus_multiplier: number;
}

export interface Win {
  readonly opponentId: string;
  readonly stake: bigint;
  readonly fee: bigint;
}

export interface Streak {
  readonly length: number;
  /** Its wins since a bonus was last due, oldest first. */
  readonly wins: readonly Win[];
}

/** The winner's streak after a win, and the new points that they get beyond the stakes. */
export function afterWin(
  before: Streak,
  win: Win,
  rule: BonusRule,
): { streak: Streak; bonus: bigint } {
  const length = before.length + 1;
  const wins = [...before.wins, win].slice(-rule.bonus_streak);
  if (length % rule.bonus_streak !== 0) return { streak: { length, wins }, bonus: 0n };
  return { streak: { length, wins: [] }, bonus: bonusFor(wins, rule) };
}

/**
 * However a group pairs its members, n wins in a row cost it 2^n - 1 fees on average. A bonus is
 * at most 2^(n-1) of the smallest fee, so no settings let a group expect to gain.
 */
function bonusFor(wins: readonly Win[], rule: BonusRule): bigint {
  if (new Set(wins.map(({ opponentId }) => opponentId)).size < rule.bonus_streak) return 0n;
  const smallestPrize = least(wins.map(({ stake, fee }) => 2n * stake - fee));
  const smallestFee = least(wins.map(({ fee }) => fee));
  return least([
    smallestPrize * BigInt(rule.bonus_multiplier - 1),
    smallestFee * 2n ** BigInt(rule.bonus_streak - 1),
  ]);
}

function least(amounts: readonly bigint[]): bigint {
  return amounts.reduce((smallest, amount) => (amount < smallest ? amount : smallest));
}
