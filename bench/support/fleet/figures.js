export const count = (number) => number.toLocaleString('en-US');

export function duration(ms) {
  if (ms === Infinity) return 'never';
  return ms < 120_000 ? `${(ms / 1000).toFixed(1)} s` : `${(ms / 60_000).toFixed(1)} min`;
}

/** By nearest rank. Without a time, it is Infinity, which misses every target. */
export function percentile(times, share) {
  return times.toSorted((a, b) => a - b)[Math.ceil(times.length * share) - 1] ?? Infinity;
}

/** The entries of a map of counts, the largest first. */
export function largestFirst(counts) {
  return [...counts].sort(([, a], [, b]) => b - a);
}

export function progress(line) {
  console.error(`    [${duration(performance.now())}] ${line}`);
}
