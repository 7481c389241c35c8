import { expect, test } from 'vitest';
import { MINUTE } from '../../src/platform/index.js';
import {
  balances,
  expectSettledBook,
  guildWith,
  posted,
  sweepMuchLater,
} from '../harness/economy.js';
import { useWorld } from '../harness/world.js';

const world = useWorld({ env: { GALVAN_DEFAULT_TIER: 'starter' } });
const said = async (reply) => (await reply).text;

test('a direct duel of 100 pays 190', async () => {
  const guild = await guildWith(world, '100');
  const { alice, bob, carol } = guild;
  const fight = async () => {
    await alice.runs('/duel challenge', { bet: '100', challenge: bob });
    const panel = await posted(world, guild, 'challenges');
    expect(panel.pings).toEqual([bob.id]);
    expect(await said(carol.presses(panel, 'Accept'))).toContain('for someone else');
    expect(await said(carol.presses(panel, 'Call off'))).toContain('Only the two members');
    await bob.presses(panel, 'Accept');
    return panel;
  };
  const panel = await fight();
  expect([panel.text.includes('190.00 points'), panel.buttons]).toEqual([true, []]);
  expect((await balances(world, [alice, bob])).sort()).toEqual(['0.00', '190.00']);

  expect(await said(carol.runs('/duel streaks'))).toContain('1 win in a row · best 1');
  expect((await guild.api.ok('GET', 'duels/streaks')).data).toHaveLength(1);
  const [{ sum }] = await world.sql(
    `select sum(amount) from ledger_entries where guild_id = $1 and account_kind = 'fees'`,
    [guild.id],
  );
  expect(sum).toBe('1000');
  await expectSettledBook(world, guild);
});

test('a challenge is refunded after five minutes, when it is declined, and on an erasure', async () => {
  const guild = await guildWith(world, '100');
  const { alice, bob, carol } = guild;
  await alice.runs('/duel challenge', { bet: '60' });
  expect(await said(alice.runs('/duel challenge', { bet: '10' }))).toContain(
    'You have an open challenge',
  );
  const panel = await posted(world, guild, 'challenges anyone');
  expect(await said(alice.presses(panel, 'Accept'))).toContain('your own challenge');
  await world.pass(4 * MINUTE);
  expect(await world.balance(alice)).toBe('40.00');
  await world.pass(MINUTE);
  expect([panel.text.includes('Duel expired'), panel.buttons]).toEqual([true, []]);

  await alice.runs('/duel challenge', { bet: '60', challenge: bob });
  await bob.presses(await posted(world, guild, 'challenges'), 'Call off');
  await alice.runs('/duel challenge', { bet: '60', challenge: carol });
  await guild.api.ok('DELETE', `privacy/members/${carol.id}/data`);
  expect(await world.balance(alice)).toBe('100.00');
  await expectSettledBook(world, guild);
});

test('an old duel is pruned, with its panel', async () => {
  expect(await world.sql('select from duels')).not.toEqual([]);
  await sweepMuchLater(world);
  expect(await world.sql('select from duels')).toEqual([]);
  expect(await world.sql("select from panels where kind = 'duel'")).toEqual([]);
});
