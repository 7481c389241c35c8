/** The key of a posting that changes a payment's credit. The payment's id is read back from it. */
export function purchaseKey(paymentIntentId: string, suffix: string | number): string {
  return `purchase:${paymentIntentId}:${suffix}`;
}

/** A change of an advertiser's credit that is no charge for an ad. */
export interface CreditChange {
  /** Null for a grant, and for a correction, which is negative. */
  readonly paymentIntentId: string | null;
  readonly amount: number;
  /** All that the advertiser had spent before it. */
  readonly spentBefore: number;
  /** Marks the moment at which a test payment met a live key. */
  readonly isRemoval?: boolean;
}

/** A part of an advertiser's spending, counted from its first charge. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
}

/** One payment or one grant, and the spending that it funded. */
export interface Source {
  readonly paymentIntentId: string | null;
  credit: number;
  spent: number;
  readonly stretches: Stretch[];
  /** It funds nothing more, even if a void gives it credit back. */
  isRemoved?: boolean;
}

/** Replays an advertiser's history. The oldest credit is spent first. */
export function sourcesOf(changes: readonly CreditChange[], totalSpent: number): Source[] {
  const sources: Source[] = [];
  let spent = 0;
  for (const { paymentIntentId, amount, spentBefore, isRemoval } of changes) {
    spend(sources, spent, spentBefore);
    spent = spentBefore;
    const known = paymentIntentId && sources.find((one) => one.paymentIntentId === paymentIntentId);
    if (isRemoval) {
      if (known) remove(known, sources);
    } else if (known) known.credit += amount;
    else {
      const credit = amount > 0 ? amount : -takeFromGrants(sources, -amount);
      sources.push({ paymentIntentId, credit, spent: 0, stretches: [] });
    }
  }
  spend(sources, spent, totalSpent);
  return sources;
}

/** Credit that makes up for a source which was spent and then taken back funds nothing else. */
function spend(sources: readonly Source[], start: number, end: number): void {
  let debt = sources.reduce((sum, { credit, spent }) => sum + Math.max(0, spent - credit), 0);
  let from = start;
  for (const source of sources) {
    const unspent = Math.max(0, source.credit - source.spent);
    const repaid = Math.min(debt, unspent);
    debt -= repaid;
    const amount = Math.min(unspent - repaid, end - from);
    if (amount <= 0 || source.isRemoved) continue;
    source.stretches.push({ from, to: from + amount });
    source.spent += amount;
    from += amount;
  }
}

/** Test credit that a later correction took away is gone already, and is not to be taken again. */
function remove(payment: Source, sources: readonly Source[]): void {
  payment.isRemoved = true;
  for (const later of sources.slice(sources.indexOf(payment))) {
    if (later.paymentIntentId) continue;
    const taken = Math.max(0, Math.min(-later.credit, payment.credit - payment.spent));
    later.credit += taken;
    payment.credit -= taken;
  }
}

/** A correction undoes the newest unspent grants. Returns what they did not cover. */
function takeFromGrants(sources: readonly Source[], amount: number): number {
  let left = amount;
  for (const grant of sources.filter((one) => !one.paymentIntentId).toReversed()) {
    const taken = Math.min(left, Math.max(0, grant.credit - grant.spent));
    grant.credit -= taken;
    left -= taken;
  }
  return left;
}

/** The spending that a source funded after its first `least` micro-dollars, up to its `most`. */
export function fundedBetween({ stretches }: Source, least: number, most = Infinity): Stretch[] {
  let before = 0;
  return stretches.flatMap(({ from, to }) => {
    const part = {
      from: Math.max(from, from + least - before),
      to: Math.min(to, from + most - before),
    };
    before += to - from;
    return part.from < part.to ? [part] : [];
  });
}
