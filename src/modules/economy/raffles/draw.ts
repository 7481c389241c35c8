import { hash, randomBytes } from 'node:crypto';

export interface Ticketed {
  readonly tickets: number;
}

export function newSeed(): string {
  return randomBytes(32).toString('hex');
}

export function hashOf(seed: string): string {
  return hash('sha256', seed);
}

/**
 * The entries in the order in which the seed draws them. docs/economy.md publishes this rule, and
 * past draws are checked against it, so it never changes.
 */
export function* drawOrder<Entry extends Ticketed>(
  seed: string,
  entries: readonly Entry[],
): Generator<Entry> {
  const left = [...entries];
  let total = left.reduce((sum, { tickets }) => sum + tickets, 0);
  for (let round = 1; total > 0; round += 1) {
    let ticket = Number(BigInt(`0x${hashOf(`${seed}:${round}`)}`) % BigInt(total));
    const index = left.findIndex(({ tickets }) => (ticket -= tickets) < 0);
    for (const drawn of left.splice(index, 1)) {
      total -= drawn.tickets;
      yield drawn;
    }
  }
}

export interface Drawn<Entry> {
  readonly entry: Entry;
  readonly round: number;
  /** None for an entry that was skipped. */
  readonly prize: bigint | null;
}

/** The pot is split evenly. The hundredths that are left over go to those drawn first. */
export function draw<Entry extends Ticketed>(
  seed: string,
  entries: readonly Entry[],
  { winnerCount, pot }: { winnerCount: number; pot: bigint },
  mayWin: (entry: Entry) => boolean,
): Drawn<Entry>[] {
  const places = BigInt(Math.min(winnerCount, entries.filter(mayWin).length));
  const drawn: Drawn<Entry>[] = [];
  let filled = 0n;
  for (const entry of drawOrder(seed, entries)) {
    if (filled === places) break;
    const prize = mayWin(entry) ? pot / places + (filled < pot % places ? 1n : 0n) : null;
    if (prize !== null) filled += 1n;
    drawn.push({ entry, round: drawn.length + 1, prize });
  }
  return drawn;
}
