import { expect, test } from 'vitest';
import { HOUR } from '../../src/platform/index.js';
import { json } from '../../src/sandbox/stand-in/server.js';
import { useBillingWorld } from '../harness/billing.js';
import { signedIn } from '../harness/session.js';

const world = useBillingWorld();

const claim = async (person, key) => (await person.runs('/premium activate', { key })).text;

test('a storefront buyer claims the seat before its webhook, and nobody else can', async () => {
  const [guild, other] = [await world.guild(), await world.guild()];
  let membership;
  await world.whop.webhooks.withhold(() => (membership = world.whop.sell('plan_pro')));
  expect(await claim(guild.alice, ` ${membership.license_key} `)).toContain('Seat activated');
  expect(await claim(other.bob, membership.license_key)).toContain('belongs to someone else');

  world.whop.change(membership, 'payment.succeeded');
  expect([await world.tier(guild), await world.tier(other)]).toEqual(['pro', 'none']);
});

test("a membership's id, another product's key and a path claim nothing, and tries run out", async () => {
  const { alice } = await world.guild();
  const [ours, foreign] = [world.whop.sell('plan_pro'), world.whop.sell('plan_of_another')];
  for (const key of [ours.id, foreign.license_key, '..', 'a/b?c', 'G-1'])
    expect(await claim(alice, key)).toContain('No seat has this licence key');
  expect(await claim(alice, ours.license_key)).toContain('5 licence keys an hour');
  await world.pass(HOUR);
  expect(await claim(alice, ours.license_key)).toContain('Seat activated');

  const both = await alice.runs('/premium activate', { key: 'G-1', seat: alice.id });
  expect(both.text).toContain('not both');
});

test('of two people who claim at once over the API, one becomes the holder', async () => {
  const { alice, bob } = await world.guild();
  const { license_key } = world.whop.sell('plan_pro');
  const sessions = [await signedIn(world, alice), await signedIn(world, bob)];
  const answers = await Promise.all(
    sessions.map((api) => api.post('/v1/me/seat-claims', { license_key })),
  );
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 409]);
});

test('the key stays out of the log when Whop quotes it in a refusal', async () => {
  const { alice } = await world.guild();
  const route = world.whop.server.routes.find(({ route }) => route.endsWith('memberships/:id'));
  const { handle } = route;
  route.handle = ({ param }) =>
    json(403, { error: { message: `You may not read ${param('id')}` } });
  expect(await claim(alice, 'G-SECRET')).toContain('would not look the key up');
  route.handle = handle;
  const logged = JSON.stringify(world.takeErrors());
  expect(logged).toContain('Whop answered 403');
  expect(logged).not.toContain('G-SECRET');
});

test('says so where the operator does not sell at Whop', async () => {
  const plans = { WHOP_PLAN_STARTER: '', WHOP_PLAN_PRO: '', WHOP_PLAN_ENTERPRISE: '' };
  await world.restart({ WHOP_API_KEY: '', ...plans });
  expect(await claim((await world.guild()).alice, 'G-1')).toContain('sells nothing');
});
