import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { describe, expect, test } from 'vitest';
import { MINUTE } from '../../src/platform/index.js';
import { problemsOf } from '../harness/calls.js';
import { keyOf } from '../harness/keys.js';
import { useWorld } from '../harness/world.js';

const GET_MEMBER = 'GET /guilds/:guild/members/:user';

async function withAdministrator(world) {
  const guild = await world.guild();
  guild.boss = guild.addRole('Boss', { position: 10, permissions: Can.Administrator });
  guild.alice.gains(guild.boss);
  guild.hers = await keyOf(world, guild.alice);
  return guild;
}

const outcome = async (api) => (await api.get('voltage/status')).body.code ?? 'works';
const keysOf = async ({ api }) => (await api.ok('GET', 'api-keys')).data;

describe('with the members intent', () => {
  const world = useWorld();

  test.each([
    ['is banned', (guild) => guild.ban(guild.alice.user, 'Misused her rights')],
    ['leaves', ({ alice }) => alice.leaves()],
    ['loses her role', ({ alice, boss }) => alice.loses(boss)],
    ['keeps a role that is deleted', (guild) => guild.deleteRole(guild.boss)],
    [
      'is left with Manage Server',
      (guild) => guild.editRole(guild.boss, { permissions: Can.ManageGuild }),
    ],
  ])('a key stops at once when its maker %s, and so do the keys that it made', async (_, fall) => {
    const guild = await withAdministrator(world);
    const make = async (api) =>
      api.as((await api.ok('POST', 'api-keys', { name: 'Spare', scopes: ['*'] })).key);
    const keys = [guild.hers, await make(guild.hers), await make(guild.api)];
    fall(guild);
    await world.settle();
    expect(await Promise.all(keys.map(outcome))).toEqual([
      'key_suspended',
      'key_suspended',
      'works',
    ]);
  });

  test('the owner is told once, and takes the key over in one step', async () => {
    const guild = await withAdministrator(world);
    const { alice, owner, hers } = guild;
    expect((await owner.runs('/apikey list')).text).toContain(`made by <@${alice.id}>`);
    alice.leaves();
    for (let minute = 0; minute < 3; minute += 1) await world.pass(MINUTE);

    const told = world.discord.directMessages.to(owner).map(({ text }) => text);
    expect(told).toEqual([expect.stringMatching(/Shop[^]*\/apikey takeover/)]);
    expect(await problemsOf(guild)).toMatchObject([{ code: 'key_suspended' }]);
    expect((await owner.runs('/apikey list')).text).toContain('suspended');
    const [key] = await keysOf(guild);
    expect(key).toMatchObject({ maker_id: alice.id, suspended_at: expect.any(String) });

    expect((await owner.runs('/apikey takeover', { key: key.id })).text).toContain('taken over');
    expect(await outcome(hers)).toBe('works');
    expect(await keysOf(guild)).toMatchObject([{ maker_id: owner.id, suspended_at: null }]);
    expect(await problemsOf(guild)).toEqual([]);
  });

  test('a key works again with its maker, and an owner without direct messages has the problem', async () => {
    const guild = await withAdministrator(world);
    guild.owner.closesDirectMessages();
    guild.alice.loses(guild.boss);
    await world.pass(MINUTE);
    expect(await problemsOf(guild)).toHaveLength(1);

    guild.alice.gains(guild.boss);
    await world.pass(MINUTE);
    expect([await outcome(guild.hers), await problemsOf(guild)]).toEqual(['works', []]);
  });

  test('a narrow key takes no key over, and nobody takes over an ended one', async () => {
    const guild = await withAdministrator(world);
    const [{ id }] = await keysOf(guild);
    const narrow = await keyOf(world, guild.owner, 'keys:write');
    const takeOver = async (api) => (await api.post(`api-keys/${id}/takeover`, {})).body.code;
    expect(await takeOver(narrow)).toBe('missing_scope');
    await guild.api.ok('DELETE', `api-keys/${id}`);
    expect(await takeOver(guild.api)).toBe('key_ended');
  });

  test("erasing a maker's data neither stops their key nor frees it, and use costs no calls", async () => {
    const guild = await withAdministrator(world);
    const { alice, api, hers } = guild;
    const calls = () => world.discord.rest.callsTo(GET_MEMBER).length;
    const before = calls();
    expect([await outcome(hers), calls()]).toEqual(['works', before]);

    await api.ok('DELETE', `privacy/members/${alice.id}/data`);
    expect(await outcome(hers)).toBe('works');
    alice.leaves();
    await world.pass(MINUTE);
    await api.ok('DELETE', `privacy/members/${alice.id}/data`);
    expect(await outcome(hers)).toBe('key_suspended');
  });
});

describe('without the members intent', () => {
  const world = useWorld({ grantedIntents: 0 });

  test('Discord is asked about the maker of a key in use every ten minutes', async () => {
    const { alice, boss, hers } = await withAdministrator(world);
    const before = world.discord.rest.callsTo(GET_MEMBER).length;
    expect(await Promise.all([hers, hers, hers].map(outcome))).toEqual(Array(3).fill('works'));
    expect(world.discord.rest.callsTo(GET_MEMBER).length - before).toBe(1);

    alice.loses(boss);
    await world.pass(10 * MINUTE);
    expect(await outcome(hers)).toBe('key_suspended');
  });
});
