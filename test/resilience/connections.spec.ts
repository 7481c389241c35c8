import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { ScopesService } from '../../src/platform/index.js';
import { useWorld } from '../harness/world.js';

const POOL_SIZE = 4;
const world = useWorld({ env: { GALVAN_ROLES: 'api', DATABASE_POOL_SIZE: String(POOL_SIZE) } });

test('connections that die in a transaction do not use the pool up', async () => {
  const { db } = world.get(ScopesService).system();
  for (let death = 0; death <= POOL_SIZE; death += 1) {
    await expect(
      db.transaction((tx) => tx.run(sql`select pg_terminate_backend(pg_backend_pid())`)),
    ).rejects.toThrow('terminating connection');
  }
  expect((await world.api.get('/readyz')).status).toBe(200);
});
