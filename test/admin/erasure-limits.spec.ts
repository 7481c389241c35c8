import { readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import {
  CatalogService,
  DAY,
  HOUR,
  limitsOf,
  MINUTE,
  RetentionService,
  ScopesService,
  SECOND,
  whatCanStay,
} from '../../src/platform/index.js';
import { XStandIn } from '../../src/sandbox/x/stand-in.js';
import { guildWith, posted } from '../harness/economy.js';
import { useWorld } from '../harness/world.js';

const x = new XStandIn();
await x.start();
afterAll(() => x.server.close());

const world = useWorld({ env: x.environment });

const RAFFLE = { name: 'Prize', cost: '1', winner_count: 1, duration_minutes: 60 };

/** Returns the reply. The command that follows makes the member known again, and earns nothing. */
async function erases(person) {
  await world.settle();
  let shown = await person.runs('/privacy');
  for (const label of ['Erase my data', 'Erase for good'])
    shown = await person.presses(shown, label);
  const { text } = shown;
  await person.runs('/ping');
  await world.settle();
  return text;
}

async function rememberedAfter(guild, time) {
  await world.pass(time);
  await world.get(RetentionService).prune(world.get(ScopesService).system());
  const rows = await world.sql('select distinct limit_name from used_limits where guild_id = $1', [
    guild.id,
  ]);
  return rows.map((row) => row.limit_name);
}

/** Passes to the next Tuesday noon, well away from the end of a day, a week or a cycle. */
async function toTuesday() {
  const today = Math.floor(world.clock.millis() / DAY);
  await world.pass(new Date((today + 7 - ((today + 2) % 7)) * DAY + 12 * HOUR));
}

const tested = [];

/** A test of these declared limits. */
function testLimit(names, title, body) {
  tested.push(...names);
  test(title, body);
}

for (const source of ['xp', 'points'])
  testLimit(
    ['leveling.rewarded_level'],
    `a level reached by ${source} pays once, and the next still pays`,
    async () => {
      const guild = await world.guild();
      const { alice, api } = guild;
      const rewards = [
        { level: 1, points: '1' },
        { level: 2, points: '2' },
      ];
      await world.configure(guild, 'leveling', {
        enabled: true,
        level_source: source,
        curve: 'points',
        min_xp: 70,
        max_xp: 70,
        rewards,
      });
      const climbs = () => (source === 'xp' ? world.chat([alice, 1]) : world.credit(alice, '70'));
      const paid = async () => {
        await world.settle();
        const rows = await world.sql(
          `select amount from ledger_entries join ledger_postings posting on posting.id = posting_id
         where posting.guild_id = $1 and kind = 'level_reward' and amount > 0 order by amount`,
          [guild.id],
        );
        return rows.map(({ amount }) => amount / 100);
      };

      await climbs();
      expect(await erases(alice)).toContain('your highest level stays');
      await climbs();
      expect(await paid()).toEqual([1]);
      await climbs();
      expect(await paid()).toEqual([1, 2]);

      await world.configure(guild, 'leveling', { rewards: [] });
      await api.ok('DELETE', `privacy/members/${alice.id}/data`);
      await world.configure(guild, 'leveling', { rewards });
      await climbs();
      await erases(alice);
      for (const climb of [climbs, climbs]) await climb();
      expect(await paid()).toEqual([1, 2]);
    },
  );

test('where no level pays, no level is kept', async () => {
  const guild = await world.guild();
  await world.configure(guild, 'leveling', { enabled: true, min_xp: 200, max_xp: 200 });
  await world.chat([guild.alice, 1]);
  expect(await erases(guild.alice)).not.toContain('highest level');
});

const products = {
  'shop.week': async (api, user_id) => {
    const { id } = await api.ok('POST', 'shop/items', { name: 'Hat', price: '1', weekly_limit: 3 });
    return () => api.post('shop/purchases', { user_id, item_id: id });
  },
  'vouchers.week': async (api, user_id) => {
    const { id } = await api.ok('POST', 'vouchers', {
      denomination: '5',
      price: '1',
      weekly_limit: 3,
    });
    await api.ok('POST', `vouchers/${id}/codes`, { generate: 9 });
    return () => api.post('vouchers/purchases', { user_id, voucher_id: id });
  },
};
for (const [name, offer] of Object.entries(products))
  testLimit([name], `${name} adds up over erasures, until the week ends`, async () => {
    await toTuesday();
    const guild = await guildWith(world, '10');
    const { alice } = guild;
    const buys = await offer(guild.api, alice.id);
    for (let round = 0; round < 2; round += 1) {
      expect((await buys()).status).toBe(201);
      expect(await erases(alice)).toContain('until the week ends');
      await world.credit(alice, '10');
    }
    expect((await buys()).status).toBe(201);
    expect((await buys()).body.code).toBe('weekly_limit_reached');

    expect(await rememberedAfter(guild, 5 * DAY)).toEqual([name]);
    expect(await rememberedAfter(guild, DAY)).toEqual([]);
    expect((await buys()).status).toBe(201);
  });

testLimit(['forms.submissions'], 'a form is answered once, and the answers go', async () => {
  const guild = await world.guild();
  const { alice, bob, api } = guild;
  await guild.owner.runs('/form create', {
    title: 'Vote',
    description: 'Once',
    fields: 'name:Name',
    max_submissions: 1,
  });
  const [{ id }] = (await api.ok('GET', 'forms')).data;
  const answers = ({ id: user_id }) =>
    api.post(`forms/${id}/submissions`, { user_id, answers: { name: 'A' } });
  await answers(alice);

  expect(await erases(alice)).toContain('answered a form');
  expect((await api.ok('GET', `forms/${id}/submissions`)).data).toEqual([]);
  expect(await rememberedAfter(guild, HOUR)).toEqual(['forms.submissions']);
  expect([(await answers(alice)).status, (await answers(bob)).status]).toEqual([409, 201]);
  const exported = async (person) =>
    (await api.ok('GET', `privacy/members/${person.id}/data`)).tables.used_limits;
  expect(await exported(alice)).toEqual([
    { limit_name: 'forms.submissions', subject_id: id, amount: 1, expires_at: null },
  ]);
  expect(await exported(bob)).toEqual([]);

  await api.ok('DELETE', `forms/${id}`);
  expect(await rememberedAfter(guild, HOUR)).toEqual([]);
});

testLimit(
  ['raffles.entered'],
  'a raffle is entered once, and an X account serves one member',
  async () => {
    const guild = await guildWith(world, '10');
    const { alice, bob, api } = guild;
    x.signedIn = x.addAccount('Brand');
    const { id } = await api.ok('POST', 'raffles', { ...RAFFLE, required_follows: ['Brand'] });
    const enters = (person) => api.post(`raffles/${id}/entries`, { user_id: person.id });
    const links = async (person) => (await fetch((await enters(person)).body.link_url)).text();
    await links(alice);
    expect((await enters(alice)).status).toBe(201);

    expect(await erases(alice)).toMatch(/The X account.*That you entered a raffle/s);
    await world.credit(alice, '10');
    expect(await rememberedAfter(guild, MINUTE)).toEqual(['raffles.entered']);
    expect((await enters(alice)).body.code).toBe('already_entered');
    expect(await links(bob)).toContain('Another member has used');
    expect(await rememberedAfter(guild, HOUR)).toEqual([]);
  },
);

testLimit(
  ['vote_timeouts.grace'],
  'a ballot, a timeout and the safety after it all hold',
  async () => {
    const guild = await world.guild();
    const { alice, bob, carol } = guild;
    const role = guild.addRole('Corner');
    await world.configure(guild, 'votetimeout', {
      enabled: true,
      role_id: role.id,
      votes_needed: 2,
      timeout_minutes: 10,
      grace_hours: 2,
    });
    const votes = async (voter) => (await voter.runs('/votetimeout start', { user: carol })).text;
    await votes(alice);
    await votes(bob);
    // The 30 seconds of a vote run in real time, so this one is kept open.
    const dueIn = (ms) =>
      world.sql('update timeout_votes set due_at = $2 where guild_id = $1', [
        guild.id,
        world.clock.after(ms),
      ]);
    await dueIn(20 * MINUTE);
    await world.sql(
      `update outbox set due_at = $2 where guild_id = $1 and job = 'vote_timeouts.due'`,
      [guild.id, world.clock.after(20 * MINUTE)],
    );
    expect(await erases(alice)).toContain('That you voted');
    expect(await votes(alice)).toContain('You have voted');

    await world.pass(20 * MINUTE + SECOND);
    expect(await erases(carol)).toContain('still running');
    expect(carol.has(role)).toBe(true);

    await world.pass(11 * MINUTE);
    expect(await erases(carol)).toContain('safety from votes');
    expect(await votes(alice)).toContain('safe from votes');
    expect(await rememberedAfter(guild, 2 * HOUR)).toEqual([]);
  },
);

testLimit(
  [
    'voltage.message_cooldown',
    'voltage.reaction_cooldown',
    'leveling.message_cooldown',
    'leveling.reaction_cooldown',
  ],
  'the cooldowns on voltage and XP run on',
  async () => {
    await toTuesday();
    const guild = await world.guild();
    const { alice, bob, api } = guild;
    await world.configure(guild, 'voltage', { cooldown_seconds: 3600 });
    await world.configure(guild, 'leveling', {
      enabled: true,
      cooldown_seconds: 3600,
      min_xp: 20,
      max_xp: 20,
    });
    const earns = async (person) => {
      person.says('hello');
      person.reacts(guild.owner.says('hello'));
      return [await world.voltage(person), (await api.ok('GET', `levels/${person.id}`)).xp];
    };
    expect(await earns(alice)).toEqual([12, 22]);

    expect(await erases(alice)).toMatch(/cooldown on earning voltage/);
    expect([await earns(alice), await earns(bob)]).toEqual([
      [0, 0],
      [12, 22],
    ]);
    await world.pass(HOUR);
    expect(await earns(alice)).toEqual([12, 22]);
    expect(await rememberedAfter(guild, 0)).toEqual(['voltage.reactions']);
  },
);

testLimit(['voltage.reactions'], 'a reaction earns voltage and points once', async () => {
  await toTuesday();
  const guild = await world.guild();
  const { alice, bob } = guild;
  await world.configure(guild, 'reactions', { channel_ids: [guild.general.id] });
  const earnsOn = async (message) => {
    alice.reacts(message);
    await world.pass(MINUTE);
    alice.unreacts(message);
    return [await world.voltage(alice), await world.balance(alice)];
  };
  const post = bob.says('hello');
  expect(await earnsOn(post)).toEqual([2, '1.00']);

  expect(await erases(alice)).toContain('too old to earn');
  expect(await earnsOn(post)).toEqual([0, '0.00']);
  expect(await earnsOn(bob.says('again'))).toEqual([2, '1.00']);
  expect(await rememberedAfter(guild, 92 * DAY)).toEqual([]);
});

test('every declared limit has a test here', () => {
  const declared = limitsOf(world.get(CatalogService).tables).map(({ name }) => name);
  expect(declared.toSorted()).toEqual([...new Set(tested)].sort());
});

test('claims of every kind wait their time', async () => {
  await toTuesday();
  const guild = await world.guild();
  const { alice, api } = guild;
  await api.ok('PUT', `claims/role-points/${guild.id}`, { amount: '2' });
  await api.ok('PUT', `claims/weekly-roles/${guild.id}`, { amount: '5' });
  const claims = () =>
    Promise.all(
      ['daily', 'weekly', 'role'].map(
        async (kind) => (await api.post('claims', { user_id: alice.id, kind })).status,
      ),
    );
  expect(await claims()).toEqual([201, 201, 201]);
  expect(await erases(alice)).toContain('When you last claimed');
  expect(await claims()).toEqual([409, 409, 409]);
});

test("a pair's daily limit on game prizes holds when both erase", async () => {
  const guild = await world.guild();
  const { alice, bob, api } = guild;
  await world.configure(guild, 'games', { pair_daily_voltage: 1000 });
  const prize = async () => {
    await alice.runs('/games', { game: 'tic_tac_toe', opponent: bob });
    const board = await posted(world, guild, bob.id);
    await bob.presses(board, 'Accept');
    for (const cell of '14253')
      await guild.members.get(/<@(\d+)> to move/.exec(board.text)[1]).presses(board, cell);
    return (await api.ok('GET', 'game-matches?limit=1')).data[0].voltage;
  };
  expect(await prize()).toBe(1000);
  for (const person of [alice, bob]) expect(await erases(person)).toContain('prizes of your games');
  expect(await prize()).toBe(0);
});

test('the panel, the warning and the manual list everything that can stay', async () => {
  const { alice } = await world.guild();
  const reasons = whatCanStay(world.get(CatalogService).tables);
  const panel = await alice.runs('/privacy');
  const pages = [
    panel.text,
    (await alice.presses(panel, 'Erase my data')).text,
    readFileSync('docs/privacy.md', 'utf8'),
  ];

  expect(reasons.join()).toContain('moderation record');
  for (const page of pages) expect(reasons.filter((reason) => !page.includes(reason))).toEqual([]);
});
