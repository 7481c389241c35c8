import { AsyncLocalStorage } from 'node:async_hooks';
import type pg from 'pg';
import { FairSlots } from '../fair-slots.js';

const WAIT_MS = 30_000;

const shares = new WeakMap<pg.Pool, FairSlots>();
const holders = new AsyncLocalStorage<{ isHolding: boolean }>();

/** One guild or account may hold half of the pool. All of them together leave one connection to the system. */
function sharesOf(pool: pg.Pool): FairSlots {
  let slots = shares.get(pool);
  if (!slots) {
    const { max } = pool.options;
    slots = new FairSlots(Math.max(1, max - 1), Math.max(1, Math.floor(max / 2)));
    shares.set(pool, slots);
  }
  return slots;
}

/**
 * Runs work that borrows one connection, in the sharer's turn. Work that holds a connection already
 * does not wait for a turn, since those ahead of it may be waiting for its locks.
 */
export async function inShare<T>(
  pool: pg.Pool,
  sharer: string | undefined,
  work: () => Promise<T>,
): Promise<T> {
  if (sharer === undefined || holders.getStore()?.isHolding) return work();
  const giveBack = await sharesOf(pool).take(sharer, WAIT_MS);
  try {
    return await work();
  } finally {
    giveBack();
  }
}

/** Marks the work as holding a connection. What it starts and leaves running loses the mark. */
export async function whileHolding<T>(work: () => Promise<T>): Promise<T> {
  const holder = { isHolding: true };
  try {
    return await holders.run(holder, work);
  } finally {
    holder.isHolding = false;
  }
}
