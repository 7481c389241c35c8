/** Rounded down, in the winner's favour. */
export function feeOf(stake: bigint, percent: number): bigint {
  return (2n * stake * BigInt(percent)) / 100n;
}

interface BonusRule {
  readonly bonus_streak: number;
  readonly bonus_multiplier: number;
}

/** `streak` counts this win. The bonus is what the payout has beyond the stakes. */
export function payoutOf(
  { stake, fee }: { stake: bigint; fee: bigint },
  streak: number,
  rule: BonusRule,
): { payout: bigint; bonus: bigint } {
  const prize = 2n * stake - fee;
  const payout = streak % rule.bonus_streak === 0 ? prize * BigInt(rule.bonus_multiplier) : prize;
  return { payout, bonus: payout - prize };
}
