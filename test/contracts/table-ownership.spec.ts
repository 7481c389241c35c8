import { globSync, readFileSync } from 'node:fs';
import { EntitySchema } from '@mikro-orm/core';
import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { ownershipFaults } from '../../scripts/table-ownership.js';
import { MEMBERS } from '../../src/modules/core/guilds/index.js';
import { WALLETS } from '../../src/modules/core/ledger/index.js';
import { ScopesService } from '../../src/platform/index.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

const SHOP = 'src/modules/economy/shop/items.store.ts';
const sources = globSync('src/modules/**/*.ts', { exclude: ['**/*.spec.ts'] }).map((path) => [
  path.replaceAll('\\', '/'),
  readFileSync(path, 'utf8'),
]);
const entities = sources.filter(([path]) => path.endsWith('.entities.ts'));

test("no module's SQL names another's table", () => {
  expect(ownershipFaults(sources)).toEqual([]);
});

test('no module hands out an entity, by which another could reach its table', async () => {
  const indexes = globSync(['src/modules/*/*/index.ts', 'src/modules/ads/index.ts']);
  expect(indexes.length).toBeGreaterThan(30);
  for (const path of indexes) {
    const exported = Object.values(await import(`../../${path}`));
    expect(
      exported.filter((value) => value instanceof EntitySchema),
      path,
    ).toEqual([]);
  }
});

test.each([
  'sql`select * from members`',
  'sql`SELECT * FROM\n  "members"`',
  'sql`select from shop_items left join members using (guild_id)`',
  'sql`select from shop_items item, ${wanted}, members`',
  'sql`delete from shop_items using members`',
  'sql`update members set left_at = null`',
  'sql`insert into public.members (guild_id) values (1)`',
  'sql`members where is_bot`',
  "sql`select from ${sql.id('members')}`",
  "only: 'exists (select from members)'",
])('%s is found', (code) => {
  expect(ownershipFaults([...entities, [SHOP, code]])).toEqual([
    `${SHOP} names members, which belongs to core/guilds`,
  ]);
});

test("a view, a module's own table and a sentence are allowed", () => {
  const code = `// Taken from members.
    const about = 'Collect answers from members';
    sql\`select members.user_id from shop_items join \${MEMBERS} members using (guild_id)\``;
  expect(ownershipFaults([...entities, [SHOP, code]])).toEqual([]);
});

test("a view shows one guild's rows, and is planned as its table is", async () => {
  const [guild, other] = [await world.guild(), await world.guild()];
  await other.owner.runs('/credit', { user: other.alice, amount: '5' });
  const { db } = world.get(ScopesService).guild(guild.id);
  expect(await db.rows(sql`select distinct guild_id from ${MEMBERS} members`)).toEqual([
    { guildId: guild.id },
  ]);
  expect(await db.rows(sql`select from ${WALLETS} wallets`)).toEqual([]);

  const planWith = (members) =>
    db.rows(sql`
      explain (costs off) select display_name from duel_streaks
      left join ${members} using (guild_id, user_id) where streak > 0 and left_at is null`);
  expect(await planWith(sql`${MEMBERS} members`)).toEqual(await planWith(sql`members`));
});
