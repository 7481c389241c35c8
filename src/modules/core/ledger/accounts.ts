export interface Account {
  readonly kind: string;
  readonly ownerId: string;
}

/** Where value comes from and returns to. Like `FEES`, it keeps no locked balance. */
export const ISSUER: Account = { kind: 'issuer', ownerId: '0' };
export const FEES: Account = { kind: 'fees', ownerId: '0' };

export function wallet(userId: string): Account {
  return { kind: 'wallet', ownerId: userId };
}

/** Holds stakes for one thing that waits, such as a raffle, under that thing's id. */
export function escrow(id: string): Account {
  return { kind: 'escrow', ownerId: id };
}

export interface Leg {
  readonly account: Account;
  /** What the account gains, or loses if negative. */
  readonly amount: bigint;
}

export function move(from: Account, to: Account, amount: bigint): Leg[] {
  return [
    { account: from, amount: -amount },
    { account: to, amount },
  ];
}

/** One account pays many. */
export function payOut(from: Account, payments: readonly Leg[]): Leg[] {
  const total = payments.reduce((sum, { amount }) => sum + amount, 0n);
  return [{ account: from, amount: -total }, ...payments];
}

/** One leg for each account, without those that come to nothing. */
export function net(legs: readonly Leg[]): Leg[] {
  const byAccount = new Map<string, Leg>();
  for (const { account, amount } of legs) {
    const key = `${account.kind}:${account.ownerId}`;
    byAccount.set(key, { account, amount: amount + (byAccount.get(key)?.amount ?? 0n) });
  }
  return [...byAccount.values()].filter(({ amount }) => amount !== 0n);
}
