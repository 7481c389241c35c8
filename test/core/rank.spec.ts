import { globSync, readFileSync } from 'node:fs';
import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { describe, expect, test } from 'vitest';
import { DAY, MINUTE } from '../../src/platform/index.js';
import { posted } from '../harness/economy.js';
import { keyOf } from '../harness/keys.js';
import { signedIn } from '../harness/session.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

/** Alice is an admin by a role that has no permission in Discord. */
async function withJuniorAdmin() {
  const guild = await world.guild();
  guild.team = guild.addRole('Team', { position: 10 });
  guild.alice.gains(guild.team);
  await world.configure(guild, 'general', { admin_role_ids: [guild.team.id] });
  guild.hers = await signedIn(world, guild.alice);
  return guild;
}

async function said(answer) {
  const reply = await answer;
  return reply.status ? (reply.body.detail ?? 'done') : reply.text;
}

const rewarding = (guild, role, more = {}) =>
  world.configure(guild, 'leveling', {
    enabled: true,
    rewards: [{ level: 10, role_id: role.id }],
    ...more,
  });
const byPoints = { level_source: 'points', curve: 'points' };
const upload = ({ hers, bob }, kind) =>
  hers.post(`imports?kind=${kind}`, Buffer.from(`user_id,${kind}\n${bob.id},99999`), {
    'content-type': 'application/octet-stream',
  });

/** Every way in which an admin's word leads to a role. */
const PATHS = {
  '/role add': ({ alice, bob }, role) => alice.runs('/role add', { user: bob, role }),
  '/role voice': ({ alice }, role) => alice.runs('/role voice', { role }),
  'an open role': ({ hers }, role) => hers.patch('settings/roles', { open_role_ids: [role.id] }),
  'a new shop item': ({ hers }, role) =>
    hers.post('shop/items', { name: 'Badge', price: '1', granted_role_id: role.id }),
  "a shop item's price": async ({ api, hers }, role) => {
    const terms = { name: 'Badge', price: '9999', granted_role_id: role.id };
    return hers.patch(`shop/items/${(await api.ok('POST', 'shop/items', terms)).id}`, {
      price: '1',
    });
  },
  'a level reward': async (guild, role) => {
    await world.configure(guild, 'leveling', { enabled: true });
    return guild.alice.runs('/xp reward add', { level: 1, role });
  },
  '/xp setlevel': async (guild, role) => {
    await rewarding(guild, role);
    return guild.alice.runs('/xp setlevel', { user: guild.bob, level: 10 });
  },
  'XP that is one message short': async (guild, role) => {
    await rewarding(guild, role);
    return guild.alice.runs('/xp add', { user: guild.bob, amount: 4670 });
  },
  'an easier curve': async (guild, role) => {
    await rewarding(guild, role);
    return guild.hers.patch('settings/leveling', { curve: 'points' });
  },
  'more XP for a message': async (guild, role) => {
    await rewarding(guild, role);
    return guild.hers.patch('settings/leveling', { max_xp: 10_000 });
  },
  'an import of XP': async (guild, role) => {
    await rewarding(guild, role);
    return upload(guild, 'xp');
  },
  'a credit where levels follow points': async (guild, role) => {
    await rewarding(guild, role, byPoints);
    return guild.alice.runs('/credit', { user: guild.bob, amount: '1000' });
  },
  "a transfer of another's points where levels follow them": async (guild, role) => {
    const { hers, bob, carol } = guild;
    await rewarding(guild, role, byPoints);
    await world.credit(carol, '1000');
    const transfer = { from_user_id: carol.id, to_user_id: bob.id, amount: '1000' };
    return hers.post('points/transfers', transfer);
  },
  'an import of points where levels follow them': async (guild, role) => {
    await rewarding(guild, role, byPoints);
    return upload(guild, 'points');
  },
  recruiting: async (guild, role) => {
    await world.configure(guild, 'general', { moderator_role_ids: [role.id] });
    const retired = guild.addRole('Retired');
    await world.configure(guild, 'moderation', { retired_staff_role_id: retired.id });
    return guild.alice.runs('/modconfig recruit', { user: guild.bob, level: 'moderator' });
  },
};

const ROLES = {
  'is not below your own': (guild) => guild.addRole('Elder', { position: 20 }),
  'gives Ban Members, which you do not have': (guild) =>
    guild.addRole('Keys', { position: 5, permissions: Can.BanMembers }),
  'gives View Channels in a channel, which you do not have': (guild) => {
    const [role, office] = [guild.addRole('Board', { position: 5 }), guild.addChannel('office')];
    guild.overwrite(office, guild, { deny: Can.ViewChannel });
    for (const who of [role, guild.bot]) guild.overwrite(office, who, { allow: Can.ViewChannel });
    return role;
  },
};

describe('handing out a role', () => {
  test.each(Object.entries(PATHS))('%s takes the rank that the role takes', async (_name, act) => {
    const guild = await withJuniorAdmin();
    for (const [why, make] of Object.entries(ROLES)) {
      const role = make(guild);
      await world.settle();
      expect(await said(act(guild, role))).toContain(why);
      await world.settle();
      expect(guild.bob.has(role)).toBe(false);
    }
    const plain = guild.addRole('Plain', { position: 5 });
    await world.settle();
    expect(await said(act(guild, plain))).not.toMatch(/not below|you do not have|not valid/);
  });

  test('every setting that names a role to give takes that rank', async () => {
    const guild = await withJuniorAdmin();
    const named = (await guild.api.ok('GET', 'settings')).data.flatMap(({ module, schema }) =>
      Object.entries(schema.properties)
        .filter(([, setting]) => setting['x-kind'] === 'role')
        .map(([key]) => [module, key]),
    );
    expect(named.length).toBeGreaterThan(5);
    for (const [why, make] of Object.entries(ROLES)) {
      const { id } = make(guild);
      await world.settle();
      for (const [module, key] of named)
        expect(await said(guild.hers.patch(`settings/${module}`, { [key]: id }))).toContain(why);
    }
  });

  test('no module gives roles that the list above does not know of', () => {
    const gives = /RoleGrantsService,\n|guildMemberRole\(/;
    const modules = globSync('src/modules/*/**/*.ts')
      .filter((path) => gives.test(readFileSync(path, 'utf8')))
      .map((path) => path.split(/[\\/]/)[3]);
    expect([...new Set(modules)].sort()).toEqual([
      'guilds',
      'leveling',
      'moderation',
      'rewards',
      'roles',
      'shop',
      'timeout-votes',
    ]);
  });

  test('a junior admin still sets the levels below such a role, and lowers any', async () => {
    const guild = await withJuniorAdmin();
    const { alice, bob, owner, hers } = guild;
    await rewarding(guild, guild.addRole('Elder', { position: 20 }));
    const levelAfter = async (person, level) => {
      await person.runs('/xp setlevel', { user: bob, level });
      return (await guild.api.ok('GET', `levels/${bob.id}`)).level;
    };
    expect(await levelAfter(alice, 9)).toBe(9);
    expect(await levelAfter(owner, 12)).toBe(12);
    expect(await levelAfter(alice, 15)).toBe(15);
    expect(await levelAfter(alice, 3)).toBe(3);
    await hers.ok('PATCH', 'settings/leveling', { announce_aloud: true });
  });

  test('an admin neither buys a power with credited points nor wins it with reported voltage', async () => {
    const guild = await withJuniorAdmin();
    const { alice, bob, owner, api, hers } = guild;
    const keys = guild.addRole('Keys', { position: 5, permissions: Can.BanMembers });
    await world.configure(guild, 'rewards', { champion_role_id: keys.id });
    const award = { type: 'award', source: 'me', event_id: '1', user_id: alice.id, voltage: 9999 };
    expect(await said(hers.post('activity/events', award))).toContain('gives Ban Members');

    const terms = { name: 'Keys', price: '10', granted_role_id: keys.id };
    const item = await api.ok('POST', 'shop/items', terms);
    for (const user of [alice, bob]) await alice.runs('/credit', { user, amount: '10' });
    const buy = (client, { id }) =>
      client.post('shop/purchases', { user_id: id, item_id: item.id });
    expect(await said(buy(hers, alice))).toContain('An admin cannot buy more rights');
    await buy(await keyOf(world, owner), bob);
    await world.settle();
    expect([alice.has(keys), bob.has(keys)]).toEqual([false, true]);
  });

  test('a staff role is taken by rank alone', async () => {
    const guild = await withJuniorAdmin();
    const { alice, bob } = guild;
    const mods = guild.addRole('Mods', { position: 5, permissions: Can.BanMembers });
    const retired = guild.addRole('Retired');
    bob.gains(mods);
    await world.configure(guild, 'general', { moderator_role_ids: [mods.id] });
    await world.configure(guild, 'moderation', { retired_staff_role_id: retired.id });
    await alice.runs('/modconfig fire', { user: bob });
    expect([bob.has(mods), bob.has(retired)]).toEqual([false, true]);
  });

  test('a junior admin cannot take a level role from above their own', async () => {
    const guild = await withJuniorAdmin();
    const elder = guild.addRole('Elder', { position: 20 });
    guild.bob.gains(elder);
    await rewarding(guild, elder);
    await world.settle();
    const { confirmation } = await guild.hers.ok('GET', 'leveling/unearned-roles');
    const removal = guild.hers.post('leveling/unearned-roles/removal', { confirmation });
    expect(await said(removal)).toContain('not below your own');
  });
});

describe('settings', () => {
  test('the tag scan takes the Administrator permission, as its command does', async () => {
    const { hers, owner } = await withJuniorAdmin();
    const change = (api) => said(api.patch('settings/enforcement', { tag_scan: false }));
    expect(await change(hers)).toContain('needs the Administrator permission');
    expect(await change(await signedIn(world, owner))).toBe('done');
  });

  test('only a key for everything makes someone staff', async () => {
    const guild = await withJuniorAdmin();
    const { owner, bob, team } = guild;
    const role = guild.addRole('Member');
    const narrow = await keyOf(world, owner, 'general:write roles:write');
    const replies = [
      await narrow.patch('settings/general', { admin_role_ids: [role.id] }),
      await narrow.patch('settings/general', { moderator_role_ids: [role.id] }),
      await narrow.post('role-assignments', { user_id: bob.id, role_id: team.id }),
    ];
    expect(replies.map(({ body }) => body.code)).toEqual(Array(3).fill('missing_scope'));

    await narrow.ok('PATCH', 'settings/general', { admin_role_ids: [team.id], time_zone: 'UTC' });
    const whole = await keyOf(world, owner);
    await whole.ok('PATCH', 'settings/general', { moderator_role_ids: [role.id] });
    expect(await said(whole.patch('settings/general', { admin_role_ids: [guild.id] }))).toContain(
      '@everyone cannot be a staff role',
    );
  });
});

test('a timed-out member changes nothing until the timeout is over', async () => {
  const guild = await withJuniorAdmin();
  const { alice, bob, owner, hers } = guild;
  await world.credit(alice, '10');
  await owner.runs('/raffle create', { name: 'Prize', points: '1', winners: 1, duration: '48' });
  const panel = await posted(world, guild, 'Raffle ID');
  alice.isTimedOutUntil(world.clock.after(DAY).toISOString());
  await world.pass(MINUTE);

  const change = () => hers.patch('settings/voltage', { message_voltage: 999 });
  for (const act of [
    change,
    () => alice.runs('/credit', { user: bob, amount: '5' }),
    () => alice.runs('/points transfer', { user: bob, amount: '5' }),
    () => alice.presses(panel, 'Enter Raffle'),
  ])
    expect(await said(act())).toContain('You are timed out');
  expect([await world.balance(alice), await world.balance(bob)]).toEqual(['10.00', '0.00']);
  await hers.ok('GET', 'settings/voltage');
  expect((await alice.runs('/privacy')).buttons).toContain('Erase my data');

  await world.pass(DAY);
  expect(await said(change())).toBe('done');
});

test('a timeout role that is also open cannot be left', async () => {
  const guild = await world.guild();
  const { alice, bob, carol } = guild;
  const role = guild.addRole('Corner');
  await world.configure(guild, 'votetimeout', { enabled: true, role_id: role.id, votes_needed: 2 });
  await world.configure(guild, 'roles', { open_role_ids: [role.id] });
  for (const voter of [alice, bob]) await voter.runs('/votetimeout start', { user: carol });
  await world.pass(31_000);
  expect((await carol.runs('/role leave', { role })).text).toContain('timeout is over');
  expect(carol.has(role)).toBe(true);
});
