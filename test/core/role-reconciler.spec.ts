import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { describe, expect, onTestFinished, test } from 'vitest';
import { MINUTE, SECOND } from '../../src/platform/index.js';
import { guildWith, times } from '../harness/economy.js';
import { until } from '../harness/until.js';
import { useWorld } from '../harness/world.js';

const GIVE = 'PUT /guilds/:guild/members/:user/roles/:role';

async function leveling(world, settings = {}) {
  const guild = await world.guild();
  guild.low = guild.addRole('Low');
  guild.high = guild.addRole('High');
  const rewards = [
    { level: 1, role_id: guild.low.id },
    { level: 5, role_id: guild.high.id },
  ];
  await world.configure(guild, 'leveling', { enabled: true, rewards, ...settings });
  guild.setLevel = async (person, level) => {
    await guild.api.ok('POST', `levels/${person.id}/changes`, { level });
    await world.settle();
  };
  return guild;
}

async function sync(world, guild) {
  await guild.api.ok('POST', 'leveling/sync', {});
  await world.settle();
}

async function rejoins(world, person, options = {}) {
  person.leaves();
  await world.pass(SECOND);
  const back = person.guild.addMember(person.user, options);
  await world.settle();
  return back;
}

const roleCalls = (world, role) =>
  world.discord.rest.calls
    .filter(({ path }) => path.includes('/members/') && path.endsWith(`/roles/${role.id}`))
    .map(({ route }) => route.split(' ')[0]);

const problemsOf = async (guild) => (await guild.api.ok('GET', 'problems')).data;

const parkedIn = (world, guild) =>
  world.sql(`select job from outbox where guild_id = $1 and state = 'parked'`, [guild.id]);

/** Keeps the first role call for this member from Discord until it is released. */
function holdCall(world, person) {
  const { rest } = world.discord;
  const serve = rest.serve.bind(rest);
  const { promise, resolve } = Promise.withResolvers();
  const held = { hasArrived: false, release: resolve };
  rest.serve = async (request, response) => {
    if (request.url.includes(`/members/${person.id}/roles/`)) {
      held.hasArrived = true;
      await promise;
    }
    return serve(request, response);
  };
  onTestFinished(() => {
    held.release();
    delete rest.serve;
  });
  return held;
}

async function importsXp(guild, people) {
  const rows = people.map(({ id }) => `${id},150`).join('\n');
  await guild.api.ok('POST', 'imports?kind=xp', `id,xp\n${rows}`);
}

describe('with the members intent', () => {
  const world = useWorld();

  test('a role that was held by hand costs no call, and stays when its level is lost', async () => {
    const guild = await leveling(world);
    const { alice, bob, low } = guild;
    for (const person of [alice, bob]) person.gains(low);
    await world.settle();
    await guild.setLevel(alice, 1);
    await guild.setLevel(alice, 0);
    await sync(world, guild);
    expect([alice.has(low), bob.has(low), roleCalls(world, low)]).toEqual([true, true, []]);
  });

  test('unearned roles are taken only once an admin confirms what the preview showed', async () => {
    const guild = await leveling(world);
    const { owner, alice, bob, carol, low, high } = guild;
    for (const person of [alice, bob]) person.gains(low);
    await world.settle();
    await guild.setLevel(alice, 1);
    const early = await guild.api.ok('GET', 'leveling/unearned-roles');
    expect(early).toMatchObject({ members: 1, roles: [{ role_id: low.id, members: 1 }] });

    carol.gains(high);
    await world.settle();
    const { confirmation } = early;
    const stale = await guild.api.post('leveling/unearned-roles/removal', { confirmation });
    expect(stale.body.code).toBe('preview_outdated');

    const offer = await owner.runs('/xp sync');
    await world.settle();
    expect([offer.text, bob.has(low)]).toEqual([expect.stringContaining('from 2 members'), true]);
    await owner.presses(offer, 'Take these roles');
    await world.settle();
    expect([alice.has(low), bob.has(low), carol.has(high)]).toEqual([true, false, false]);
  });

  test('a role out of reach parks one job, and all that is owed follows once it is in reach', async () => {
    const guild = await leveling(world);
    const { alice, bob, low } = guild;
    await guild.setLevel(alice, 1);
    const crowd = times(30, (index) => guild.addMember(`person${index}`));
    guild.editRole(low, { position: 200 });
    await world.settle();
    await importsXp(guild, crowd);
    await guild.setLevel(alice, 0);
    await guild.setLevel(bob, 1);
    await world.configure(guild, 'leveling', { stack_roles: false });
    await world.settle();
    expect(roleCalls(world, low)).toEqual(['PUT']);
    expect(await parkedIn(world, guild)).toHaveLength(1);
    expect(await problemsOf(guild)).toMatchObject([{ code: 'role_forbidden' }]);

    guild.editRole(guild.botRole, { position: 300 });
    await world.settle();
    expect([...crowd, bob].every((person) => person.has(low))).toBe(true);
    expect([alice.has(low), roleCalls(world, low).length]).toEqual([false, 33]);
    expect(await problemsOf(guild)).toEqual([]);
  });

  test.each(['deleted', 'out of reach'])(
    'a role that is %s breaks no other, and leaves nothing once no setting names it',
    async (fate) => {
      const guild = await leveling(world);
      const { alice, low, high } = guild;
      if (fate === 'deleted') {
        await guild.setLevel(guild.bob, 1);
        guild.deleteRole(low);
      } else guild.editRole(low, { position: 200 });
      await world.settle();
      await guild.setLevel(alice, 5);
      expect([alice.has(high), (await problemsOf(guild)).length]).toEqual([true, 1]);

      await world.configure(guild, 'leveling', { rewards: [{ level: 5, role_id: high.id }] });
      await world.settle();
      const left = await world.sql(
        'select from role_grants where role_id = $1 union all select from role_states where role_id = $1',
        [low.id],
      );
      expect([left, await parkedIn(world, guild), await problemsOf(guild)]).toEqual([[], [], []]);
    },
  );

  test('a wish that is reversed while its call waits ends right', async () => {
    const guild = await leveling(world);
    const { alice, low } = guild;
    const held = holdCall(world, alice);
    await importsXp(guild, [alice]);
    await until('the call', () => held.hasArrived);
    await guild.api.ok('POST', `levels/${alice.id}/changes`, { level: 0 });
    held.release();
    await world.settle();
    expect([alice.has(low), roleCalls(world, low)]).toEqual([false, ['PUT', 'DELETE']]);
  });

  test("an earned role passes the same server's import", async () => {
    const guild = await leveling(world);
    const crowd = times(15, (index) => guild.addMember(`person${index}`));
    const last = guild.addMember('last');
    await world.settle();
    const held = holdCall(world, crowd[0]);
    await importsXp(guild, crowd);
    await until('the call', () => held.hasArrived);
    await guild.api.ok('POST', `levels/${last.id}/changes`, { level: 1 });
    const underWay = `select from role_states where user_id = $1 and (open_call = 'give' or holding = 'given')`;
    await until('the earned role', async () => (await world.sql(underWay, [last.id])).length > 0);
    held.release();
    await world.settle();
    const order = world.discord.rest.callsTo(GIVE).filter(({ path }) => path.includes(guild.id));
    expect(order.findIndex(({ path }) => path.includes(last.id))).toBeLessThan(3);
    expect([order.length, last.has(guild.low)]).toEqual([16, true]);
  });

  test('a role whose answer was lost still counts as given', async () => {
    const guild = await leveling(world);
    world.discord.rest.failNext(GIVE, 'lost', 500, 500, 500);
    await guild.setLevel(guild.alice, 1);
    await world.pass(MINUTE);
    expect(guild.alice.has(guild.low)).toBe(true);
    await guild.setLevel(guild.alice, 0);
    await world.pass(MINUTE);
    expect(guild.alice.has(guild.low)).toBe(false);
  });

  test('roles come back only after screening, also after a rejoin during downtime', async () => {
    const guild = await leveling(world);
    await guild.setLevel(guild.alice, 1);
    await world.stop();
    world.discord.gateway.invalidate();
    guild.alice.leaves();
    const back = guild.addMember(guild.alice.user, { pending: true });
    await world.start();
    guild.bob.says('hello');
    await world.pass(MINUTE);
    await sync(world, guild);
    expect([back.has(guild.low), back.pending]).toEqual([false, true]);
    back.acceptsRules();
    await world.settle();
    expect(back.has(guild.low)).toBe(true);
  });

  test('without restoring, roles stay off through a sync and an import, until a level-up', async () => {
    const guild = await leveling(world, { restore_roles: false });
    await guild.setLevel(guild.alice, 1);
    const back = await rejoins(world, guild.alice);
    await sync(world, guild);
    await importsXp(guild, [back]);
    await world.configure(guild, 'leveling', { max_level: 50 });
    await world.settle();
    expect(back.has(guild.low)).toBe(false);
    await guild.setLevel(back, 4);
    expect(back.has(guild.low)).toBe(true);
  });

  test("a level role that a moderator removed waits for a sync, and one they gave back is not the bot's", async () => {
    const guild = await leveling(world);
    const { alice, bob, low } = guild;
    for (const person of [alice, bob]) await guild.setLevel(person, 1);
    for (const person of [alice, bob]) person.loses(low);
    await world.settle();
    await world.pass(MINUTE);
    expect(alice.has(low)).toBe(false);
    bob.gains(low);
    await world.settle();
    await guild.setLevel(bob, 0);
    await sync(world, guild);
    expect([alice.has(low), bob.has(low)]).toEqual([true, true]);
  });

  test('a bought role comes back unpaid after a rejoin, unless a moderator removed it', async () => {
    const guild = await guildWith(world, '100');
    const vip = guild.addRole('VIP');
    await world.settle();
    const terms = { name: 'VIP', price: '40', granted_role_id: vip.id };
    const item = await guild.api.ok('POST', 'shop/items', terms);
    const buys = async ({ id }) => {
      const order = { item_id: item.id, user_id: id };
      const { body } = await guild.api.post('shop/purchases', order);
      await world.settle();
      return body.code ?? 'bought';
    };
    expect(await buys(guild.alice)).toBe('bought');
    const back = await rejoins(world, guild.alice, { pending: true });
    expect([await buys(back), back.has(vip)]).toEqual(['role_already_held', false]);
    back.acceptsRules();
    await world.settle();
    expect([back.has(vip), await world.balance(back)]).toEqual([true, '60.00']);

    await world.pass(MINUTE);
    back.loses(vip);
    await world.settle();
    const again = await rejoins(world, back);
    expect(again.has(vip)).toBe(false);
    expect([await buys(again), again.has(vip)]).toEqual(['bought', true]);
  });

  test('a refresh of the board that changes no role adds no job, and a removed role comes back', async () => {
    const guild = await world.guild();
    const role = guild.addRole('High Voltage');
    await world.configure(guild, 'rewards', { high_voltage_role_id: role.id });
    const refreshes = async () => {
      await world.chat([guild.alice, 1]);
      await world.pass(30 * SECOND);
    };
    const version = () =>
      world.sql('select xmin::text from role_states where role_id = $1', [role.id]);
    await refreshes();
    const before = await version();
    await refreshes();
    expect([await version(), roleCalls(world, role)]).toEqual([before, ['PUT']]);

    guild.alice.loses(role);
    await refreshes();
    expect(guild.alice.has(role)).toBe(true);
  });

  test('erasure is no way out of a timeout, which still ends on time', async () => {
    const guild = await world.guild();
    const { alice, bob } = guild;
    const role = guild.addRole('Timeout');
    const settings = { enabled: true, role_id: role.id, votes_needed: 1 };
    await world.configure(guild, 'votetimeout', settings);
    await bob.runs('/votetimeout start', { user: alice });
    await world.pass(30 * SECOND);

    await guild.api.ok('DELETE', `privacy/members/${alice.id}/data`);
    await world.pass(MINUTE);
    expect(roleCalls(world, role)).toEqual(['PUT']);
    const back = await rejoins(world, alice);
    expect(back.has(role)).toBe(true);
    await world.pass(15 * MINUTE);
    expect(back.has(role)).toBe(false);
  });

  test('a module that is switched off takes no role, and gives none', async () => {
    const guild = await leveling(world);
    const { alice, bob, low } = guild;
    const [leader, first] = [guild.addRole('Leader'), guild.addRole('Top', { position: 200 })];
    const roles = { high_voltage_role_id: leader.id, first_place_role_id: first.id };
    await world.configure(guild, 'rewards', roles);
    await world.chat([alice, 1]);
    await guild.owner.runs('/rewards distribute');
    await world.chat([alice, 1]);
    guild.editRole(low, { position: 200 });
    await world.pass(MINUTE);
    await guild.setLevel(bob, 1);

    await world.configure(guild, 'leveling', { enabled: false });
    await world.configure(guild, 'rewards', { enabled: false });
    expect([alice.has(leader), await parkedIn(world, guild)]).toEqual([true, []]);
    guild.editRole(guild.botRole, { position: 300 });
    await world.settle();
    expect([bob.has(low), alice.has(first)]).toEqual([false, false]);
    expect((await rejoins(world, alice)).has(leader)).toBe(false);

    await world.configure(guild, 'leveling', { enabled: true });
    expect(bob.has(low)).toBe(true);
  });

  test('a stored job for one member takes the role if its grant is gone', async () => {
    const guild = await leveling(world);
    const { alice, low } = guild;
    alice.gains(low);
    await world.settle();
    await world.sql(
      `insert into outbox (guild_id, job, payload, queue, lane, state, due_at)
      values ($1, 'guilds.reconcile_role', $2, 'default', 'old', 'ready', now())`,
      [guild.id, { userId: alice.id, roleId: low.id }],
    );
    await world.settle();
    expect(alice.has(low)).toBe(false);
  });

  test('saving a role or channel that the bot cannot use succeeds, and says so', async () => {
    const guild = await world.guild();
    const { owner } = guild;
    const top = guild.addRole('Top', { position: 200 });
    const closed = guild.addChannel('closed');
    guild.overwrite(closed, guild.bot, { deny: Can.SendMessages });
    await world.configure(guild, 'leveling', { enabled: true });

    const saved = await guild.api.ok('PATCH', 'settings/rewards', {
      first_place_role_id: top.id,
      announcement_channel_id: closed.id,
    });
    const codes = ['channel_forbidden', 'role_forbidden'];
    expect(saved.warnings.map(({ code }) => code).sort()).toEqual(codes);
    await world.pass(MINUTE);
    expect((await problemsOf(guild)).map(({ code }) => code).sort()).toEqual(codes);
    expect(await guild.api.ok('PATCH', 'settings/rewards', saved)).not.toHaveProperty('warnings');

    const terms = { name: 'Top', price: '1', granted_role_id: top.id };
    const item = await guild.api.ok('POST', 'shop/items', terms);
    const edited = await guild.api.ok('PATCH', `shop/items/${item.id}`, item);
    expect(edited.warnings).toMatchObject([{ code: 'role_forbidden' }]);
    for (const reply of [
      await owner.runs('/xp reward add', { level: 3, role: top }),
      await owner.runs('/shop add', { name: 'Other', price: '1', role: top }),
    ])
      expect(reply.text).toContain("is above the bot's own role");

    guild.editRole(guild.botRole, { position: 300 });
    guild.overwrite(closed, guild.bot, {});
    await world.settle();
    expect(await problemsOf(guild)).toEqual([]);
  });
});

describe('without the members intent', () => {
  const world = useWorld({ grantedIntents: 0 });

  test("a role that was removed by hand is missed at the member's next message", async () => {
    const guild = await world.guild();
    const role = guild.addRole('High Voltage');
    await world.configure(guild, 'rewards', { high_voltage_role_id: role.id });
    for (let round = 0; round < 2; round += 1) {
      guild.alice.loses(role);
      await world.chat([guild.alice, 1]);
      await world.pass(MINUTE);
      await world.pass(MINUTE);
      expect(guild.alice.has(role)).toBe(true);
    }
  });

  test('a winner who was given the role by hand keeps it, and one who is back unscreened gets none', async () => {
    const guild = await world.guild();
    const { alice, bob } = guild;
    const [gold, silver] = [guild.addRole('Gold'), guild.addRole('Silver')];
    await world.chat([alice, 2], [bob, 1]);
    alice.gains(gold);
    await world.configure(guild, 'rewards', { champion_role_id: gold.id });
    bob.leaves();
    const back = guild.addMember(bob.user, { pending: true });
    await world.configure(guild, 'rewards', {
      champion_role_id: null,
      high_voltage_role_id: silver.id,
    });
    expect([alice.has(gold), alice.has(silver), back.has(silver)]).toEqual([true, true, false]);
  });

  test('a role is given once and taken once, and comes back when a rejoin is seen', async () => {
    const guild = await leveling(world);
    const { alice, low } = guild;
    await guild.setLevel(alice, 1);
    await world.pass(MINUTE);
    await sync(world, guild);
    expect(roleCalls(world, low)).toEqual(['PUT']);

    const back = await rejoins(world, alice);
    back.says('hello');
    await world.settle();
    expect(back.has(low)).toBe(true);
    await world.pass(MINUTE);
    await guild.setLevel(back, 0);
    await sync(world, guild);
    expect([back.has(low), roleCalls(world, low)]).toEqual([false, ['PUT', 'PUT', 'DELETE']]);
  });
});
