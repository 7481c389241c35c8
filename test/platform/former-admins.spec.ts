import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { expect, test } from 'vitest';
import { MINUTE } from '../../src/platform/index.js';
import { problemsOf } from '../harness/calls.js';
import { keyOf } from '../harness/keys.js';
import { startReceiver } from '../harness/receiver.js';
import { signedIn } from '../harness/session.js';
import { useWorld } from '../harness/world.js';

const world = useWorld({ env: { GALVAN_ALLOW_PRIVATE_URLS: 'true' } });

async function withAdministrator() {
  const guild = await world.guild(['alice', 'bob', 'carol', 'dave']);
  guild.boss = guild.addRole('Boss', { position: 10, permissions: Can.Administrator });
  guild.alice.gains(guild.boss);
  await world.settle();
  return guild;
}

const FALLS = [
  ['is banned', (guild) => guild.ban(guild.alice.user, 'Misused her rights')],
  ['loses her role', ({ alice, boss }) => alice.loses(boss)],
];

test.each(FALLS)('webhooks and the session stop when an administrator %s', async (_, fall) => {
  const guild = await withAdministrator();
  const { alice, bob, api } = guild;
  const session = await signedIn(world, alice);
  const receivers = [];
  const subscribe = async (client) => {
    receivers.push(await startReceiver());
    return client.ok('POST', 'webhook-endpoints', {
      url: receivers.at(-1).url,
      event_types: ['points.moved'],
    });
  };
  const { id } = await subscribe(session);
  await subscribe(await keyOf(world, alice));
  const redirected = await subscribe(api);
  await session.ok('PATCH', `webhook-endpoints/${redirected.id}`, { url: `${redirected.url}?to` });
  await subscribe(api);
  const received = async () => {
    await world.settle();
    await world.credit(bob, '1');
    await world.settle();
    return receivers.map(({ requests }) => requests.length);
  };
  expect(await received()).toEqual([1, 1, 1, 1]);

  fall(guild);
  expect(await received()).toEqual([1, 1, 1, 2]);
  expect((await session.get('events')).status).toBe(404);
  const path = `webhook-endpoints/${id}`;
  expect(await api.ok('GET', path)).toMatchObject({ enabled: false, suspended: true });
  expect((await problemsOf(guild)).map(({ code }) => code)).toContain('webhook_disabled');

  const owners = await signedIn(world, guild.owner);
  expect(await owners.ok('PATCH', path, { enabled: true })).toMatchObject({
    maker_id: guild.owner.id,
    suspended: false,
  });
  expect(await received()).toEqual([2, 1, 1, 3]);
});

test.each([
  ...FALLS,
  ['sees the role moved above her', (guild) => guild.editRole(guild.given, { position: 11 })],
])('a bulk role change stops when its starter %s', async (_, fall) => {
  const guild = await withAdministrator();
  guild.given = guild.addRole('Wreckers', { permissions: Can.BanMembers });
  await world.settle();
  await guild.alice.runs('/role everyone', { role: guild.given, delay: 60000 });
  await world.settle();
  fall(guild);
  await world.settle();
  for (let minute = 0; minute < 5; minute += 1) await world.pass(MINUTE);
  const [change] = (await guild.api.ok('GET', 'role-changes')).data;
  expect(change).toMatchObject({ status: 'failed', failure: expect.stringContaining('started') });
  expect(change.given).toBeLessThan(change.total);
});
