import { afterAll, expect, test } from 'vitest';
import { drawOrder } from '../../src/modules/economy/raffles/draw.js';
import { HOUR } from '../../src/platform/index.js';
import { XStandIn } from '../../src/sandbox/x/stand-in.js';
import { balances, expectSettledBook, guildWith } from '../harness/economy.js';
import { useWorld } from '../harness/world.js';

const x = new XStandIn();
await x.start();
afterAll(() => x.server.close());

const world = useWorld({ env: x.environment });

/** Alice, Bob and Carol hold the role, and have each paid 10 of their 100. */
async function entered(termsFor = (_role) => ({})) {
  const guild = await guildWith(world, '100');
  const role = guild.addRole('Backer');
  for (const person of guild.people) person.gains(role);
  await world.settle();
  const terms = { name: 'Prize', cost: '10', winner_count: 3, duration_minutes: 60 };
  const { id } = await guild.api.ok('POST', 'raffles', { ...terms, ...termsFor(role) });
  const path = `raffles/${id}`;
  for (const person of guild.people)
    await guild.api.ok('POST', `${path}/entries`, { user_id: person.id });

  async function afterDraw() {
    await world.pass(HOUR);
    await expectSettledBook(world, guild);
    return balances(world, guild.people);
  }
  return { guild, role, path, afterDraw };
}

const requiring = (role) => ({ required_role_id: role.id });

test.each([
  ['has lost the required role', ({ alice }, role) => alice.loses(role)],
  ['has left', ({ alice }) => alice.leaves()],
  [
    'is banned',
    ({ alice, api }) => api.ok('POST', 'rewards/bans', { user_id: alice.id, reason: 'Spam' }),
  ],
])('one who %s is skipped, and their points stay in the pot', async (_name, change) => {
  const { guild, role, afterDraw } = await entered(requiring);
  await change(guild, role);
  expect(await afterDraw()).toEqual(['90.00', '105.00', '105.00']);
});

test('Discord has the last word where the directory is wrong about a role', async () => {
  const { guild, role, afterDraw } = await entered(requiring);
  guild.alice.loses(role);
  await world.settle();
  const misremember = (person, roleIds) =>
    world.sql('update members set role_ids = $1 where user_id = $2', [roleIds, person.id]);
  await misremember(guild.alice, [role.id]);
  await misremember(guild.bob, []);
  expect(await afterDraw()).toEqual(['90.00', '105.00', '105.00']);
});

test('with the required role deleted, everyone is refunded', async () => {
  const { guild, role, afterDraw } = await entered(requiring);
  guild.deleteRole(role);
  expect(await afterDraw()).toEqual(['100.00', '100.00', '100.00']);
});

test('a role that an edit adds counts, and one who lacks it is refunded', async () => {
  const { guild, role, path, afterDraw } = await entered();
  await guild.api.ok('PATCH', path, requiring(role));
  guild.alice.loses(role);
  guild.carol.leaves();
  expect(await afterDraw()).toEqual(['100.00', '110.00', '90.00']);
  expect((await guild.api.ok('GET', path)).pot).toBe('20.00');
});

test('so does a role that takes the place of a deleted one', async () => {
  const { guild, role, path, afterDraw } = await entered(requiring);
  const successor = guild.addRole('Patron');
  guild.bob.gains(successor);
  guild.deleteRole(role);
  await world.settle();
  await guild.api.ok('PATCH', path, requiring(successor));
  guild.carol.leaves();
  expect(await afterDraw()).toEqual(['100.00', '110.00', '90.00']);
});

test('so does a follow, which one who has entered can still show', async () => {
  const { guild, path, afterDraw } = await entered();
  const [brand, fan] = [x.addAccount('Brand'), x.addAccount('fan')];
  fan.follows.add(brand);
  await guild.api.ok('PATCH', path, { required_follows: ['Brand'] });
  const { body } = await guild.api.post(`${path}/entries`, { user_id: guild.bob.id });
  x.signedIn = fan;
  expect(await (await fetch(body.link_url)).text()).toContain('confirmed');
  guild.carol.leaves();
  expect(await afterDraw()).toEqual(['100.00', '110.00', '90.00']);
});

test("a lost role takes its tickets, a new one or an edit changes none, and the draw's proof holds", async () => {
  const { guild, role, path, afterDraw } = await entered((backer) => ({
    role_multipliers: [{ role_id: backer.id, multiplier: 5 }],
  }));
  const late = guild.addRole('Late');
  guild.alice.loses(role);
  guild.bob.gains(late);
  await world.settle();
  await guild.api.ok('PATCH', path, { role_multipliers: [{ role_id: late.id, multiplier: 9 }] });
  await afterDraw();

  const { seed, tickets, drawn } = await guild.api.ok('GET', `${path}/draw`);
  expect([tickets, (await guild.api.ok('GET', path)).ticket_count]).toEqual([[1, 5, 5], 11]);
  const entries = tickets.map((count, index) => ({ tickets: count, number: index + 1 }));
  expect(drawn).toMatchObject([...drawOrder(seed, entries)]);
});
