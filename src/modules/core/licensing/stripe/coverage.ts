import { DAY, includesTier } from '../../../../platform/index.js';
import type { PaidTier } from '../offers.service.js';

/** A bank debit can take two weeks to clear or bounce. After three it counts as failed. */
const LONGEST_WAIT_MS = 21 * DAY;

/** One of a subscription's invoices, and what became of its money. */
export interface Bill {
  readonly id: string;
  /**
   * A `change` asks only for the difference between two prices, within a period. A `restart` is a
   * change that begins a new period, as from monthly to yearly.
   */
  readonly kind: 'first' | 'renewal' | 'change' | 'restart';
  /** Nothing, for a price that the operator has not named. */
  readonly tier: PaidTier | undefined;
  readonly state: 'paid' | 'unpaid' | 'taken_back';
  /** It cost no money, since what an earlier change of plan left over covered it. */
  readonly isFromCredit: boolean;
  readonly createdAt: Date;
  /** Set for an invoice that is sent to be paid later. Any other is charged at once. */
  readonly dueAt: Date | null;
  readonly failedAt: Date | null;
}

/** What a subscription's bills entitle it to. */
export interface Coverage {
  /** `owed` is a period that is given ahead of its money. */
  readonly period: 'never_paid' | 'paid' | 'owed' | 'taken_back';
  /** The oldest unpaid bill of an `owed` period. */
  readonly owed: Bill | undefined;
  /** The best tier that it may have. Nothing, when the money puts no limit on it. */
  readonly limit: PaidTier | undefined;
  /** When time alone next changes the answer. */
  readonly changesAt: Date | undefined;
}

/** When an unpaid bill failed or falls due. Grace counts from here. */
export function overdueFrom({ dueAt, failedAt, createdAt }: Bill): Date {
  const latest = dueAt ?? new Date(createdAt.getTime() + LONGEST_WAIT_MS);
  return failedAt && failedAt < latest ? failedAt : latest;
}

/** Reads the bills, oldest first. A period stands on its own bill, and each upgrade on its own. */
export function coverageOf(bills: readonly Bill[], now: Date): Coverage {
  let period: Coverage['period'] = 'never_paid';
  let owed: Bill | undefined;
  let billedTier: PaidTier | undefined;
  /** An upgrade is not paid for, so only new money raises `billedTier`. */
  let isShort = false;
  const dueTimes: Date[] = [];

  for (const bill of bills) {
    const bringsMoney = bill.state === 'paid' && !bill.isFromCredit;
    let counts: boolean;
    if (bill.kind === 'change' || bill.isFromCredit) {
      const isOnTerms = bill.state === 'unpaid' && bill.dueAt && overdueFrom(bill) > now;
      if (isOnTerms) dueTimes.push(overdueFrom(bill));
      counts = bill.state === 'paid' || Boolean(isOnTerms);
      if (!counts) isShort = true;
    } else if (bill.state === 'unpaid') {
      // Only a buyer in good standing, or one whom the operator invoices, is served ahead.
      const isInvoicedFirst = bill.kind === 'first' && bill.dueAt !== null;
      if (period === 'paid' || isInvoicedFirst) [period, owed] = ['owed', bill];
      counts = true;
      if (bill.kind === 'restart' && !bill.dueAt) isShort = true;
    } else {
      [period, owed] = [bill.state, undefined];
      counts = bringsMoney;
    }
    if (bringsMoney) isShort = false;
    if (counts && !isShort) billedTier = bill.tier;
  }

  if (owed) dueTimes.push(overdueFrom(owed));
  return {
    period,
    owed,
    limit: isShort || owed ? (billedTier ?? 'starter') : undefined,
    changesAt: dueTimes.filter((time) => time > now).sort((a, b) => +a - +b)[0],
  };
}

export function withinLimit(tier: PaidTier, limit: PaidTier | undefined): PaidTier {
  return limit && includesTier(tier, limit) ? limit : tier;
}
