import type pg from 'pg';
import { failureCode } from './failures.js';

const TOO_MANY_CONNECTIONS = '53300';
const SHRUNK_FOR_MS = 5000;

/** The pools that are held below their size, with that size. */
const shrunk = new WeakMap<pg.Pool, number>();

/**
 * A connection from the pool. If the server has none left, the pool stops growing for a while, and
 * the caller waits for one that the pool already has.
 */
export async function borrow(pool: pg.Pool): Promise<pg.PoolClient> {
  for (;;) {
    try {
      return await pool.connect();
    } catch (error) {
      if (failureCode(error) !== TOO_MANY_CONNECTIONS || pool.totalCount === 0) throw error;
      shrink(pool);
    }
  }
}

function shrink(pool: pg.Pool): void {
  const { options } = pool;
  if (!shrunk.has(pool)) {
    const size = options.max;
    shrunk.set(pool, size);
    setTimeout(() => {
      options.max = size;
      shrunk.delete(pool);
    }, SHRUNK_FOR_MS).unref();
  }
  options.max = Math.min(options.max, pool.totalCount);
}
