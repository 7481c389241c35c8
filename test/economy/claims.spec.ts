import { expect, test } from 'vitest';
import { HOUR, MINUTE, SECOND } from '../../src/platform/index.js';
import { balances, eventsOf, posted, sweepMuchLater, times } from '../harness/economy.js';
import { useWorld } from '../harness/world.js';

const world = useWorld({ env: { GALVAN_DEFAULT_TIER: 'starter' } });
const said = async (reply) => (await reply).text;
const ban = (person) =>
  person.guild.api.ok('POST', 'rewards/bans', { user_id: person.id, reason: 'Cheating' });

test("the daily claim pays once for a double click, and again after the guild's midnight", async () => {
  const guild = await world.guild();
  const { owner, alice } = guild;
  await world.configure(guild, 'general', { time_zone: 'Asia/Tokyo' });
  await owner.runs('/economy claimpanel', { daily: '25' });
  const panel = await posted(world, guild, '25.00 points');
  expect(panel.buttons).toEqual(['Claim daily points']);

  const replies = await Promise.all(
    times(2, () => said(alice.presses(panel, 'Claim daily points'))),
  );
  expect(replies.filter((text) => text.includes('You claimed 25.00'))).toHaveLength(1);
  const [{ claim }] = await eventsOf(world, guild, 'claim.paid');
  expect(claim.next_claim_at).toBe('2027-01-06T15:00:00.000Z');
  await world.pass(new Date('2027-01-06T14:58:00Z'));
  expect(await said(alice.runs('/claim daily'))).toContain('You can claim again in 1 minute');
  await world.pass(2 * MINUTE);
  await alice.runs('/claim daily');
  expect(await world.balance(alice)).toBe('50.00');
});

test('the weekly claim pays the best role only, and a better role brings no second one', async () => {
  const guild = await world.guild();
  const { owner, alice, bob } = guild;
  const [vip, regular] = [guild.addRole('VIP'), guild.addRole('Regular')];
  await world.settle();
  expect(await said(owner.runs('/economy claimpanel', { role_claims: 'VIP:100' }))).toContain(
    'must be like @VIP:3',
  );
  await owner.runs('/economy claimpanel', {
    role_claims: `<@&${regular.id}>:50, <@&${vip.id}> :100`,
  });
  expect(await said(bob.runs('/claim weekly'))).toContain('None of your roles');
  alice.gains(regular);
  await alice.presses(await posted(world, guild, 'Weekly'), 'Claim weekly points');
  alice.gains(vip);
  expect(await said(alice.runs('/claim weekly'))).toContain('Already claimed');
  await world.pass(new Date('2027-01-11T00:00:00Z'));
  expect(await said(alice.runs('/claim weekly'))).toContain('You claimed 100.00');
  expect(await world.balance(alice)).toBe('150.00');
});

test('role points add up, each on its own interval', async () => {
  const guild = await world.guild();
  const { owner, alice } = guild;
  const [vip, regular] = [guild.addRole('VIP'), guild.addRole('Regular')];
  alice.gains(vip);
  alice.gains(regular);
  await world.settle();
  await owner.runs('/economy rolepoints set', { role: vip, points: '100' });
  await owner.runs('/economy rolepoints set', { role: regular, points: '5', interval: 60 });
  expect(await said(alice.runs('/claim role'))).toContain('You claimed 105.00');
  await world.pass(HOUR);
  expect(await said(alice.runs('/claim role'))).toContain('You claimed 5.00');

  await owner.runs('/economy rolepoints toggle', { role: regular, enabled: false });
  expect(await said(owner.runs('/economy rolepoints list'))).toContain(
    '5.00 points every 1 hour · off',
  );
  await world.pass(HOUR);
  expect(await said(alice.runs('/claim role'))).toContain('Already claimed');
  await owner.runs('/economy rolepoints remove', { role: vip });
  await guild.api.ok('PUT', `claims/role-points/${regular.id}`, { amount: '7' });
  expect(await guild.api.ok('POST', 'claims', { user_id: alice.id, kind: 'role' })).toMatchObject({
    amount: '7.00',
    role_ids: [regular.id],
  });
});

test("a reaction pays once, on someone else's fresh message in a chosen channel", async () => {
  const guild = await world.guild(['alice', 'bob', 'carol', 'dave']);
  const { owner, alice, bob, carol, dave } = guild;
  const news = guild.addChannel('news');
  await world.settle();
  await ban(dave);
  await owner.runs('/economy reactions', { channel: news });
  expect(await said(owner.runs('/economy reactions'))).toContain(`<#${news.id}>`);
  const post = bob.says('Big news', news);
  for (const person of [alice, bob, dave]) person.reacts(post);
  alice.reacts(post, '🎉');
  carol.reacts(bob.says('Elsewhere'));
  await world.pass(10 * SECOND);
  alice.unreacts(post);
  alice.reacts(post);
  await world.pass(30 * MINUTE);
  carol.reacts(post);
  await owner.runs('/economy reactions', { channel: news, enable: false });
  carol.reacts(bob.says('Too late', news));
  await world.pass(10 * SECOND);
  expect(await balances(world, [alice, bob, carol, dave])).toEqual([
    '1.00',
    '0.00',
    '0.00',
    '0.00',
  ]);
});

test('old claims and paid reactions are pruned', async () => {
  expect(await world.sql('select from last_claims')).not.toEqual([]);
  await sweepMuchLater(world);
  expect(await world.sql('select from last_claims')).toEqual([]);
  expect(await world.sql('select from rewarded_reactions')).toEqual([]);
});
