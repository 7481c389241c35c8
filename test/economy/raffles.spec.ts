import { createHash } from 'node:crypto';
import { afterAll, expect, test } from 'vitest';
import { HOUR, MINUTE } from '../../src/platform/index.js';
import { XStandIn } from '../../src/sandbox/x/stand-in.js';
import {
  balances,
  expectSettledBook,
  guildWith,
  posted,
  sweepMuchLater,
  times,
} from '../harness/economy.js';
import { useWorld } from '../harness/world.js';

const x = new XStandIn();
await x.start();
afterAll(() => x.server.close());

const world = useWorld({ env: { ...x.environment, GALVAN_DEFAULT_TIER: 'starter' } });
const said = async (reply) => (await reply).text;
const idIn = ({ text }) => /`(\d+)`/.exec(text)[1];
const ban = (person) =>
  person.guild.api.ok('POST', 'rewards/bans', { user_id: person.id, reason: 'Cheating' });

const start = async (guild, options = {}) => {
  const reply = await guild.owner.runs('/raffle create', {
    name: 'Prize',
    points: '10',
    winners: 1,
    duration: '2',
    ...options,
  });
  return [idIn(reply), await posted(world, guild, `Raffle ID: ${idIn(reply)}`)];
};

test('members enter, the time runs out, and anyone can repeat the draw', async () => {
  const guild = await guildWith(world, '100', ['alice', 'bob', 'carol', 'dave']);
  const { owner, alice, bob, carol, dave } = guild;
  const [member, vip] = [guild.addRole('Member'), guild.addRole('VIP')];
  for (const person of [alice, bob, carol]) person.gains(member);
  bob.gains(vip);
  await world.settle();
  const [id, panel] = await start(guild, {
    points: '10.01',
    winners: 2,
    required_role: member,
    role_multipliers: `<@&${vip.id}>:3,<@&${member.id}>:2`,
    description: '**Big** @everyone',
  });
  const promised = /`([0-9a-f]{64})`/.exec(panel.text)[1];
  expect([panel.text.includes('\\*\\*Big'), panel.pings]).toEqual([true, []]);

  expect(await said(alice.presses(panel, 'My Entry'))).toContain('No entry');
  await Promise.all(times(2, () => alice.presses(panel, 'Enter Raffle')));
  for (const person of [bob, carol]) await person.presses(panel, 'Enter Raffle');
  expect(await said(dave.presses(panel, 'Enter Raffle'))).toContain('with the role Member');
  expect(await said(bob.presses(panel, 'My Entry'))).toContain('multiplier ×3');
  expect(await said(owner.runs('/raffle entries', { raffle_id: id }))).toContain(
    `3 members · 7 tickets · 30.03 points**\n<@${bob.id}>`,
  );
  expect((await guild.api.ok('GET', `raffles/${id}`)).seed).toBeNull();
  expect((await guild.api.get(`raffles/${id}/draw`)).body.code).toBe('not_drawn');

  await world.pass(2 * HOUR);
  const proof = JSON.parse((await dave.presses(panel, 'Check the draw')).files[0].data);
  const sha256 = (text) => createHash('sha256').update(text).digest('hex');
  expect(sha256(proof.seed)).toBe(promised);
  let line = [alice, alice, bob, bob, bob, carol, carol];
  const winners = [1, 2].map((round) => {
    const winner =
      line[Number(BigInt(`0x${sha256(`${proof.seed}:${round}`)}`) % BigInt(line.length))];
    line = line.filter((person) => person !== winner);
    return winner;
  });
  expect(proof.tickets).toEqual([2, 3, 2]);
  expect((await posted(world, guild, 'Prize has ended')).pings).toEqual(
    winners.map(({ id }) => id),
  );
  expect(await balances(world, [...winners, line[0]])).toEqual(['105.01', '105.00', '89.99']);
  expect(panel.buttons).toEqual(['My Entry', 'Check the draw']);
  await expectSettledBook(world, guild);
});

test('an edit shows on the panel and moves the end, and cancelling refunds what each paid', async () => {
  const guild = await guildWith(world, '100');
  const { owner, alice, bob } = guild;
  const [id, panel] = await start(guild, { description: 'Old words' });
  await alice.presses(panel, 'Enter Raffle');
  expect(await owner.types('/raffle edit', 'raffle_id', 'pri')).toEqual([
    { name: 'Prize (active)', value: id },
  ]);
  await owner.runs('/raffle edit', {
    raffle_id: id,
    name: 'Grand',
    points: '30',
    duration: '1 day',
    description: 'none',
  });
  expect(
    (await guild.api.post(`raffles/${id}/entries`, { user_id: bob.id, expected_price: '10' })).body
      .code,
  ).toBe('price_changed');
  await world.pass(3 * HOUR);
  expect([panel.text.includes('Grand'), panel.text.includes('Old words')]).toEqual([true, false]);
  await bob.presses(panel, 'Enter Raffle');
  expect(await balances(world, [alice, bob])).toEqual(['90.00', '70.00']);

  expect(await said(owner.runs('/raffle cancel', { raffle_id: id }))).toContain(
    'Refunded 40.00 points to 2 members',
  );
  expect(await said(owner.runs('/raffle end', { raffle_id: id }))).toContain('It was cancelled');
  expect(await said(owner.runs('/raffle list', { status: 'cancelled' }))).toContain('Grand');
  expect(await said(owner.runs('/raffle list', { status: 'active' }))).toContain('There are none');
  expect(await balances(world, [alice, bob])).toEqual(['100.00', '100.00']);
});

test('one who is banned or erased does not win, and with nobody left all are refunded', async () => {
  const guild = await guildWith(world, '100');
  const { owner, alice, bob } = guild;
  const [id, panel] = await start(guild);
  for (const person of [alice, bob]) await person.presses(panel, 'Enter Raffle');
  await ban(alice);
  await guild.api.ok('DELETE', `privacy/members/${bob.id}/data`);
  expect(await said(owner.runs('/raffle end', { raffle_id: id }))).toContain(
    'every entry was refunded',
  );
  expect(await balances(world, [alice, bob])).toEqual(['100.00', '0.00']);
  await expectSettledBook(world, guild);
});

test("a follow is shown through the member's own X account, which serves one member", async () => {
  const guild = await guildWith(world, '100');
  const { alice, bob } = guild;
  const [brand, fan] = [x.addAccount('Brand'), x.addAccount('fan')];
  const terms = {
    name: 'R',
    cost: '1',
    winner_count: 1,
    duration_minutes: 1,
    required_follows: ['Brand'],
  };
  expect((await guild.api.post('raffles', terms)).body.code).toBe('tier_required');
  await world.api.ok('POST', '/v1/seats', { tier: 'pro', user_id: alice.id, guild_id: guild.id });
  const [, panel] = await start(guild, { follow_required: '@Brand' });
  const link = async (person, account) => {
    x.signedIn = account;
    const [{ url }] = (await person.presses(panel, 'Enter Raffle')).controls;
    return (await fetch(url)).text();
  };

  expect(await link(alice, undefined)).toContain('X was not allowed');
  brand.follows.add(fan);
  expect(await link(alice, fan)).toContain('@fan does not follow @brand');
  fan.follows.add(brand);
  x.server.failNext('GET /2/users/me', 503);
  expect(await link(alice, fan)).toContain('X did not answer');
  expect(await link(alice, fan)).toContain('Your follows are confirmed');
  expect(await said(alice.presses(panel, 'Enter Raffle'))).toContain('You are in');
  expect(await link(bob, fan)).toContain('Another member has used @fan');

  const [{ url }] = (await bob.presses(panel, 'Enter Raffle')).controls;
  await world.pass(16 * MINUTE);
  expect(await (await fetch(url)).text()).toContain('out of date');
  expect(await balances(world, [alice, bob])).toEqual(['90.00', '100.00']);
  expect(x.server.violations).toEqual([]);
});

test('an old raffle is pruned, with its entries and its panel', async () => {
  expect(await world.sql('select from raffles')).not.toEqual([]);
  await sweepMuchLater(world);
  expect(await world.sql('select from raffles')).toEqual([]);
  expect(await world.sql('select from raffle_entries')).toEqual([]);
  expect(await world.sql('select from raffle_follow_checks')).toEqual([]);
  expect(await world.sql("select from panels where kind = 'raffle'")).toEqual([]);
});
