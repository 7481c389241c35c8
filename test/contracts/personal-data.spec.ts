import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { CatalogService, ScopesService } from '../../src/platform/index.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

const declared = () => world.get(CatalogService).tables;

async function columnsByTable() {
  const rows = await world.sql(`
    select table_name as name, array_agg(column_name::text) as columns
    from information_schema.columns
    where table_schema = 'public' and table_name <> 'migrations' group by 1`);
  return new Map(rows.map(({ name, columns }) => [name, columns]));
}

test('some module declares the personal data of every table, once', async () => {
  const tables = [...(await columnsByTable()).keys()];
  expect(
    declared()
      .map(({ table }) => table)
      .sort(),
  ).toEqual(tables.sort());
});

test('each declaration fits its table', async () => {
  const tables = await columnsByTable();
  const { db } = world.get(ScopesService).system();

  for (const { table, owner, secret = [], member } of declared()) {
    const named = [
      ...(owner === 'guild' ? ['guild_id'] : []),
      ...(secret === 'all' ? [] : secret),
      ...(member?.aboutOthers ?? []),
      ...Object.keys(member?.blank ?? {}),
    ];
    expect(tables.get(table), table).toEqual(expect.arrayContaining(named));
    if (member) {
      const kept = sql.raw(member.keep?.where ?? 'true');
      await db.run(sql`select from ${sql.id(table)} where (${member.rows('1')}) and (${kept})`);
    } else if (owner === 'guild') {
      expect(tables.get(table), `${table} is about members`).not.toContain('user_id');
    }
  }
});
