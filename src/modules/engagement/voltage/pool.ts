import { type Hundredths, toHundredths } from '../../../platform/index.js';
import type { VoltageSettings } from './voltage.feature.js';

/** Rounded down to a hundredth, and capped. */
export function poolOf(
  totalVoltage: number,
  settings: Pick<VoltageSettings, 'voltage_per_point' | 'weekly_pool_cap'>,
): Hundredths {
  const earned = (BigInt(totalVoltage) * 100n) / BigInt(settings.voltage_per_point);
  const cap = toHundredths(settings.weekly_pool_cap);
  return earned < cap ? earned : cap;
}

/**
 * Shares the pool in proportion to voltage, by largest remainder, so the shares add up exactly.
 * Between equal remainders, the earlier place wins.
 */
export function splitPool<Winner extends { voltage: number }>(
  pool: Hundredths,
  winners: readonly Winner[],
): (Winner & { share: Hundredths })[] {
  const total = winners.reduce((sum, { voltage }) => sum + BigInt(voltage), 0n);
  const parts = winners.map((winner) => {
    const exact = pool * BigInt(winner.voltage);
    return { winner, share: exact / total, remainder: exact % total };
  });

  const leftOver = parts.reduce((rest, { share }) => rest - share, pool);
  const byRemainder = parts.toSorted((a, b) => Number(b.remainder - a.remainder));
  for (const part of byRemainder.slice(0, Number(leftOver))) part.share += 1n;
  return parts.map(({ winner, share }) => ({ ...winner, share }));
}
