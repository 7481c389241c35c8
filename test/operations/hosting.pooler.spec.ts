import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { ENTITIES } from '../../src/app.js';
import { migrate } from '../../src/platform/database/migrate.js';
import { ScopesService } from '../../src/platform/index.js';
import { query } from '../harness/database.js';
import { ownWorld } from '../harness/own-world.js';
import { ownedDatabase } from '../harness/owned-database.js';
import { behindPooler } from '../harness/pooler.js';
import { until } from '../harness/until.js';

test('behind a stock PgBouncer, under another name and with options, everything works', async () => {
  const database = await ownedDatabase();
  const url = `${await behindPooler(database.url)}?options=-c%20statement_timeout%3D45s`;
  await migrate(url, ENTITIES);
  const world = await ownWorld({ database: { ...database, url } });

  const guild = await world.guild();
  await world.configure(guild, 'rewards', { leaderboard_channel_id: guild.general.id });
  expect(guild.botMessagesIn(guild.general)).toHaveLength(1);
  await until('a job to pass through BullMQ', async () => {
    await world.credit(guild.alice, '1');
    return (await query(database.url, 'select from bullmq.event limit 1')).length > 0;
  });
  expect(
    await world
      .get(ScopesService)
      .system()
      .db.one(sql`show statement_timeout`),
  ).toEqual({
    statementTimeout: '45s',
  });
  expect(world.logs.filter(({ level }) => level >= 40)).toEqual([]);
});

test.each(['transaction', 'statement'])('a pooler in %s mode is refused by name', async (mode) => {
  const url = await behindPooler((await ownedDatabase()).url, mode);
  await expect(migrate(url, ENTITIES)).rejects.toThrow(/transaction mode.*needs session mode/);
});
