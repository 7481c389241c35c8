import { expect, test } from 'vitest';
import { DAY } from '../../src/platform/index.js';
import { balances, eventsOf, guildWith } from '../harness/economy.js';
import { useWorld } from '../harness/world.js';

const world = useWorld({ env: { GALVAN_DEFAULT_TIER: 'starter' } });
const said = async (reply) => (await reply).text;

test('a reset empties every wallet, shows in the history and can be undone', async () => {
  const guild = await guildWith(world, '100');
  const { owner, alice } = guild;
  expect(await said(owner.runs('/economy reset', { confirm: 'no' }))).toContain(
    'must be exactly "yes"',
  );
  const reply = await owner.runs('/economy reset', { confirm: 'yes', reason: 'New season' });
  expect(reply.text).toContain('**300.00 points** from 3 wallets');
  expect(await said(alice.runs('/points transactions'))).toContain('**-100.00** · Reset');
  expect(await said(owner.runs('/economy reset', { confirm: 'yes' }))).toContain(
    'Nothing to reset',
  );
  await world.credit(alice, '5');
  await owner.presses(reply, 'Undo');
  expect(await balances(world, guild.people)).toEqual(['105.00', '100.00', '100.00']);
});

test('the automatic reset runs on its dates, once for all that were missed, until it is off', async () => {
  await world.pass(new Date('2027-05-10T12:00:00Z'));
  const guild = await guildWith(world, '100');
  const { owner, alice } = guild;
  const next = async () => (await guild.api.ok('GET', 'economy/reset-schedule')).next_reset_at;
  await owner.runs('/economy autoreset', { enabled: true, interval: 3 });
  expect(await said(owner.runs('/economy autoreset'))).toContain('3 months');
  expect(await next()).toBe('2027-08-10T00:00:00.000Z');
  await world.pass(new Date('2027-08-09T23:00:00Z'));
  expect(await world.balance(alice)).toBe('100.00');
  await world.pass(new Date('2028-03-01T00:00:00Z'));
  expect([await world.balance(alice), await next()]).toEqual(['0.00', '2028-05-10T00:00:00.000Z']);
  expect(await eventsOf(world, guild, 'reset.completed')).toMatchObject([
    { reset: { automatic: true } },
  ]);

  await owner.runs('/economy autoreset', { enabled: false });
  await world.credit(alice, '1');
  await world.pass(100 * DAY);
  expect([await world.balance(alice), await next()]).toEqual(['1.00', null]);
});
