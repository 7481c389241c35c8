import { describe, expect, test } from 'vitest';
import { HOUR, MINUTE, SECOND } from '../../src/platform/index.js';
import { problemsOf, refusedAmong, watchCalls } from '../harness/calls.js';
import { guildWith } from '../harness/economy.js';
import { useWorld } from '../harness/world.js';

const SEEDS = (process.env.ROLE_SEEDS ?? '1').split(',').map(Number);
const ACTS = 25;

/** Returns a function that picks from a list, the same way for the same seed. */
function picker(seed) {
  let state = seed * 7919;
  return (list) => {
    state = (state * 48_271) % 2_147_483_647;
    return list[state % list.length];
  };
}

/** A server where levels and the shop share a role, with a record of who is due what. */
async function scene(world, pick) {
  const guild = await guildWith(world, '1000');
  const roles = ['Low', 'High', 'VIP', 'Timeout'].map((name) => guild.addRole(name));
  const [low, high, vip, timeout] = roles;
  const rewards = [
    { level: 10, role_id: low.id },
    { level: 20, role_id: high.id },
  ];
  await world.configure(guild, 'leveling', { enabled: true, rewards });
  await world.configure(guild, 'votetimeout', {
    enabled: true,
    role_id: timeout.id,
    votes_needed: 1,
    grace_hours: 0,
  });
  const items = new Map();
  for (const role of [low, vip]) {
    const terms = { name: role.name, price: '1', granted_role_id: role.id };
    items.set(role, await guild.api.ok('POST', 'shop/items', terms));
  }
  const cast = guild.people.map((person) => ({
    person,
    level: 0,
    bought: new Set(),
    byHand: new Set(),
  }));
  let isStacked = true;

  const rejoins = (one) => {
    // Without the intent, a member is seen only when they act, which takes accepting the rules.
    const pending = world.options.grantedIntents !== 0 && pick([true, false]);
    one.person.leaves();
    world.clock.advance(SECOND);
    one.person = guild.addMember(one.person.user, { pending });
    one.byHand.clear();
    if (!pending && guild.hasBot) one.person.says('I am back');
  };
  const acts = {
    async changesLevel(one) {
      one.level = pick([0, 10, 20]);
      await guild.api.ok('POST', `levels/${one.person.id}/changes`, { level: one.level });
    },
    async buys(one) {
      const role = pick([low, vip]);
      const order = { item_id: items.get(role).id, user_id: one.person.id };
      const before = await world.balance(one.person);
      await guild.api.post('shop/purchases', order);
      await world.pass(2 * SECOND);
      if ((await world.balance(one.person)) !== before) one.bought.add(role);
    },
    async isVotedOut({ person }) {
      await guild.owner.runs('/votetimeout start', { user: person });
      await world.pass(30 * SECOND);
    },
    isGivenByHand({ person, byHand }) {
      const role = pick([low, high, timeout]);
      if (person.has(role)) return;
      person.gains(role);
      byHand.add(role);
      person.says('Thanks');
    },
    rejoins,
    async rejoinsUnwatched(one) {
      guild.removesBot();
      await world.settle();
      rejoins(one);
      guild.invitesBot();
      if (!one.person.pending) one.person.says('Hello, bot');
    },
    speaks({ person }) {
      person.acceptsRules();
      person.says('hello');
    },
    async stackingFlips() {
      isStacked = !isStacked;
      await world.configure(guild, 'leveling', { stack_roles: isStacked });
    },
    roleMoves: () => guild.editRole(pick(roles), { position: pick([1, 200]) }),
    timePasses: () => world.pass(10 * MINUTE),
  };
  const dueTo = ({ level, bought, byHand }) =>
    roles.filter(
      (role) =>
        bought.has(role) ||
        byHand.has(role) ||
        (role === high && level === 20) ||
        (role === low && (level === 10 || (level === 20 && isStacked))),
    );
  return { guild, roles, cast, acts, dueTo };
}

describe.each([
  ['with the members intent', {}],
  ['without the members intent', { grantedIntents: 0 }],
])('%s', (_, options) => {
  const world = useWorld(options);

  test.each(SEEDS)('random acts leave everyone with the right roles (seed %i)', async (seed) => {
    const pick = picker(seed);
    const { guild, roles, cast, acts, dueTo } = await scene(world, pick);
    const calls = watchCalls(world);
    const story = [];

    while (story.length < ACTS) {
      const [act, one] = [pick(Object.keys(acts)), pick(cast)];
      await acts[act](one);
      const waiting = cast.map(({ person }) => person).filter(({ pending }) => pending);
      await world.pass(15 * SECOND);
      const held = roles.filter((role) => one.person.has(role)).map(({ name }) => name);
      story.push(`${act}: ${one.person.user.username}, level ${one.level}, holds ${held}`);
      const taken = cast.flatMap(({ person, byHand }) => [...byHand].filter((r) => !person.has(r)));
      const letIn = waiting.filter(({ pending }) => !pending);
      expect([taken.length, letIn.length], story.join('\n')).toEqual([0, 0]);
    }

    guild.editRole(guild.botRole, { position: 300 });
    for (const one of cast) acts.speaks(one);
    await world.pass(HOUR);
    const names = (list) => list.map(({ name }) => name);
    expect(
      cast.map(({ person }) => names(roles.filter((role) => person.has(role)))),
      story.join('\n'),
    ).toEqual(cast.map((one) => names(dueTo(one))));
    const jobs = await world.sql(
      `select job, state from outbox where guild_id = $1 and (job like 'guilds.%' or state in ('parked', 'failed'))`,
      [guild.id],
    );
    expect([refusedAmong(calls), jobs, await problemsOf(guild)]).toEqual([[], [], []]);
  });
});
