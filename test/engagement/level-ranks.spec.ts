import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { LevelsService } from '../../src/modules/engagement/leveling/levels.service.js';
import { MINUTE } from '../../src/platform/index.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();
const SIZE = 10_500;

/** A guild that is large enough for a ladder, with many ties. */
async function largeGuild() {
  const guild = await world.guild();
  await world.configure(guild, 'leveling', { enabled: true, min_xp: 20, max_xp: 20 });
  await world.sql(
    'insert into member_xp (guild_id, user_id, text_xp) select $1, n, n * 7919 % 61 from generate_series(1, $2) n',
    [guild.id, SIZE],
  );
  await world.chat([guild.alice, 2], [guild.bob, 1], [guild.carol, 3]);
  await guild.api.ok('GET', 'levels');
  await world.settle();
  await world.sql('analyze');
  return guild;
}

async function counted(guild) {
  const rows = await world.sql(
    `select user_id from member_xp left join members using (guild_id, user_id)
     where guild_id = $1 and text_xp + voice_xp > 0 and not is_opted_out and left_at is null
     order by text_xp + voice_xp desc, user_id`,
    [guild.id],
  );
  return rows.map((row) => row.user_id);
}

async function expectExact(guild, offsets) {
  const [levels, ctx, order] = [world.get(LevelsService), world.ctx(guild), await counted(guild)];
  expect(await levels.topSize(ctx, 'all')).toBe(order.length);
  for (const offset of [0, 499, ...offsets, order.length - 7, order.length]) {
    const page = await levels.top(ctx, 'all', { limit: 20, offset });
    expect(page.map(({ userId }) => userId)).toEqual(order.slice(offset, offset + 20));
    if (page[0]) expect((await levels.of(ctx, page[0].userId)).rank).toBe(offset + 1);
  }
  for (const { id } of [guild.alice, guild.bob, guild.carol])
    expect((await levels.of(ctx, id)).rank).toBe(order.indexOf(id) + 1 || null);
}

const rungs = (guild) => world.sql('select * from xp_ladder_rungs where guild_id = $1', [guild.id]);

test('in a large guild, ranks and pages stay exact through every kind of change', async () => {
  const guild = await largeGuild();
  expect((await rungs(guild)).length).toBeGreaterThan(10);
  await expectExact(guild, [5000]);

  await world.chat([guild.bob, 4]);
  await world
    .get(LevelsService)
    .setPreferences(world.ctx(guild), guild.alice.id, { participate: false });
  guild.carol.leaves();
  await world.settle();
  await expectExact(guild, []);

  const change = fc.tuple(
    fc.nat(SIZE),
    fc.nat(1500),
    fc.integer({ min: -60, max: 60 }),
    fc.nat(9000),
  );
  for (const [from, count, xp, offset] of await fc.sample(change, { seed: 1, numRuns: 8 })) {
    await world.sql(
      'update member_xp set text_xp = greatest(0, text_xp + $4) where guild_id = $1 and user_id between $2 and $3',
      [guild.id, from, from + count, xp],
    );
    await expectExact(guild, [offset]);
  }

  // More than a request takes in: it is counted until a job has caught up.
  await world.sql('delete from member_xp where guild_id = $1 and user_id < 7000', [guild.id]);
  await expectExact(guild, [1000]);
  await world.pass(MINUTE);
  expect(await world.sql('select from xp_ladder_moves')).toEqual([]);
  await expectExact(guild, [1000]);
});

test('erasing the member at whom a rung begins leaves no trace, and the ranks exact', async () => {
  const guild = await largeGuild();
  const { user_id: userId } = (await rungs(guild)).find((rung) => rung.user_id !== '0');
  await guild.api.ok('DELETE', `privacy/members/${userId}/data`);

  for (const table of ['xp_ladder_rungs', 'xp_ladder_places', 'xp_ladder_moves'])
    expect(
      await world.sql(`select from ${table} where guild_id = $1 and user_id = $2`, [
        guild.id,
        userId,
      ]),
    ).toEqual([]);
  await expectExact(guild, [3000, 8000]);
});
