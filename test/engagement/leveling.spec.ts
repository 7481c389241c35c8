import { PermissionFlagsBits } from 'discord-api-types/v10';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { Curve, lockForBulkChange } from '../../src/modules/engagement/leveling/index.js';
import { DAY, drawPng, inTransaction, MINUTE, SECOND } from '../../src/platform/index.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

async function leveling(settings = {}) {
  const guild = await world.guild();
  [guild.low, guild.high] = ['Low', 'High'].map((name) => guild.addRole(name));
  await world.configure(guild, 'leveling', {
    enabled: true,
    min_xp: 20,
    max_xp: 20,
    ...(typeof settings === 'function' ? settings(guild) : settings),
  });
  return guild;
}

const withRewards = ({ low, high }) => ({
  rewards: [
    { level: 1, role_id: low.id, points: '1' },
    { level: 2, points: '2' },
    { level: 3, role_id: high.id, points: '4' },
  ],
});

async function levelOf(person) {
  await world.settle();
  return person.guild.api.ok('GET', `levels/${person.id}`);
}
const xpOf = async (person) => (await levelOf(person)).xp;
const held = (person) =>
  [person.guild.low, person.guild.high].filter((role) => person.has(role)).map(({ name }) => name);

test('it is off until enabled, and then a message earns 15 to 25 once a minute', async () => {
  const guild = await world.guild();
  await world.chat([guild.alice, 1]);
  expect([await xpOf(guild.alice), (await guild.alice.runs('/rank')).text]).toEqual([
    0,
    expect.stringContaining('switched off'),
  ]);

  await world.configure(guild, 'leveling', { enabled: true });
  const people = Array.from({ length: 200 }, (_, index) => guild.addMember(`member${index}`));
  for (const person of [...people, ...people]) person.says('hello');
  await world.settle();
  const amounts = await world.sql(
    'select distinct text_xp::integer from member_xp where guild_id = $1 order by 1',
    [guild.id],
  );
  expect([amounts[0].text_xp >= 15, amounts.at(-1).text_xp <= 25, amounts.length > 5]).toEqual([
    true,
    true,
    true,
  ]);
});

test('a cooldown of three messages in thirty seconds holds within and across batches', async () => {
  const guild = await leveling({ cooldown_messages: 3, cooldown_seconds: 30 });
  const say = (count) =>
    Array.from({ length: count }, () => (world.clock.advance(10), guild.alice.says('hi')));
  const [first] = say(2);
  expect(await xpOf(guild.alice)).toBe(40);
  guild.emit('MESSAGE_CREATE', guild.messageEvent(first));
  expect(await xpOf(guild.alice)).toBe(40);
  say(3);
  expect(await xpOf(guild.alice)).toBe(60);
  await world.pass(30 * SECOND);
  say(5);
  expect(await xpOf(guild.alice)).toBe(120);
});

test('text and voice are kept apart and summed', async () => {
  const guild = await leveling();
  const { alice, bob } = guild;
  const lounge = guild.addVoiceChannel('Lounge');
  const own = alice.says('hello');
  alice.reacts(own);
  for (const message of [bob.says('one'), bob.says('two')]) alice.reacts(message);
  alice.joinsVoice(lounge);
  await world.pass(5 * MINUTE);
  bob.joinsVoice(lounge);
  for (let part = 0; part < 4; part += 1) await world.pass(30 * SECOND);
  bob.leavesVoice();
  alice.leavesVoice();
  expect(await levelOf(alice)).toMatchObject({
    text_xp: 22,
    voice_xp: 10,
    xp: 32,
    level: 0,
    rank: 1,
    xp_into_level: 32,
    level_size: 100,
  });
});

test('bonuses apply by the highest or stacked, and some roles and channels earn nothing', async () => {
  const guild = await leveling();
  const { owner, alice, bob, low, high } = guild;
  const spam = guild.addChannel('spam');
  alice.gains(low);
  bob.gains(high);
  await world.configure(guild, 'leveling', {
    no_xp_role_ids: [high.id],
    no_xp_channel_ids: [spam.id],
  });
  await owner.runs('/xp multiplier set', { role: low, value: 1.5 });
  await owner.runs('/xp multiplier set', { channel: guild.general, value: 4, mode: 'add' });
  expect((await bob.runs('/xp multiplier list')).text).toMatch(/×1.5\n.*\+4/);
  expect((await owner.runs('/xp multiplier set', { value: 2 })).text).toContain(
    'either a role or a channel',
  );

  alice.says('here', spam);
  await world.chat([alice, 1], [bob, 1]);
  expect([await xpOf(alice), await xpOf(bob)]).toEqual([30, 0]);
  await world.configure(guild, 'leveling', { bonus_stacking: 'stacked' });
  await world.chat([alice, 1]);
  await owner.runs('/xp multiplier remove', { role: low });
  await world.chat([alice, 1]);
  expect(await xpOf(alice)).toBe(30 + 36 + 24);
});

test('a jump over several levels earns each reward once, and roles follow down and up', async () => {
  const guild = await leveling((g) => ({ ...withRewards(g), log_channel_id: g.general.id }));
  const { owner, alice } = guild;
  const after = async (command, options) => {
    await owner.runs(command, { user: alice, ...options });
    return [(await levelOf(alice)).level, held(alice), await world.balance(alice)];
  };

  expect(await after('/xp add', { amount: 500 })).toEqual([3, ['Low', 'High'], '7.00']);
  expect(await after('/xp remove', { amount: 350 })).toEqual([1, ['Low'], '7.00']);
  expect(await after('/xp reset')).toEqual([0, [], '7.00']);
  await world.configure(guild, 'leveling', { stack_roles: false, max_level: 4 });
  expect(await after('/xp setlevel', { level: 3 })).toEqual([3, ['High'], '7.00']);
  expect(await after('/xp set', { amount: 1_000_000 })).toEqual([4, ['High'], '7.00']);
  expect(guild.botMessagesIn(guild.general)[0].text).toBe(
    `<@${alice.id}>: 0 → 500 XP, by <@${owner.id}>.`,
  );

  await owner.runs('/xp reward remove', { level: 3 });
  expect((await owner.runs('/xp reward add', { level: 4, role: guild.botRole })).text).toContain(
    'does not let a bot hand out',
  );
  await owner.runs('/xp reward add', { level: 9, points: '2.5' });
  expect((await alice.runs('/xp reward list')).text).toContain('Level 9 · 2.50 points');
  await world.settle();
  expect(held(alice)).toEqual(['Low']);
});

test('a level-up is announced from a template, with a fallback, and deleted later', async () => {
  const guild = await leveling({ min_xp: 300, max_xp: 300 });
  const { alice, bob } = guild;
  const ups = guild.addChannel('level-ups');
  alice.isRenamed('**{level}**');
  await world.chat([alice, 1]);
  expect(guild.botMessagesIn(guild.general)).toMatchObject([
    { content: `<@${alice.id}> has reached **level 2**!`, pings: [alice.id] },
  ]);

  const announcements = [
    {
      text: '{mention}',
      embed: { description: '{name} in {server}: {level}, {xp}, #{rank} @everyone' },
    },
  ];
  await world.configure(guild, 'leveling', {
    announcements,
    announce_channel_id: ups.id,
    announce_delete_seconds: 600,
  });
  await alice.presses(await alice.runs('/preferences'), 'Stop pinging me');
  await world.chat([alice, 1]);
  expect(guild.botMessagesIn(ups)).toMatchObject([
    {
      pings: [],
      embeds: [{ description: '\\*\\*{level}\\*\\* in Test Server: 3, 600, #1 @everyone' }],
    },
  ]);

  guild.overwrite(ups, guild.bot, { deny: PermissionFlagsBits.SendMessages });
  await world.chat([bob, 1]);
  expect(guild.botMessagesIn(guild.general)).toHaveLength(2);
  await world.pass(10 * MINUTE);
  expect([guild.botMessagesIn(ups).length, guild.botMessagesIn(guild.general).length]).toEqual([
    0, 1,
  ]);
});

test("a level-up can be read aloud, and show the member's account and picture", async () => {
  const embed = { description: '{username} ({id}) of {server_id}, {created}', picture: 'member' };
  const guild = await leveling({
    min_xp: 300,
    max_xp: 300,
    announce_aloud: true,
    announcements: [{ embed }],
  });
  guild.overwrite(guild.general, guild.bot, { allow: PermissionFlagsBits.SendTTSMessages });
  const alice = guild.addMember(world.discord.addUser('a_lice', { id: '175928847299117063' }));
  await world.chat([alice, 1]);
  expect(guild.botMessagesIn(guild.general)).toMatchObject([
    {
      isReadAloud: true,
      embeds: [
        {
          description: `a\\_lice (${alice.id}) of ${guild.id}, <t:1462015105:D>`,
          thumbnail: { url: `${world.discord.cdn.url}/embed/avatars/2.png` },
        },
      ],
    },
  ]);
});

test('a member opts out, and only admins see that', async () => {
  const { owner, alice, bob } = await leveling();
  await world.chat([alice, 1]);
  await alice.presses(await alice.runs('/preferences'), 'Stop earning XP');
  await world.chat([alice, 1]);
  expect(await levelOf(alice)).toMatchObject({ xp: 20, rank: null });
  expect((await owner.runs('/preferences', { user: alice })).text).toContain('**Earns XP:** No');
  expect((await bob.runs('/preferences', { user: alice })).text).toContain('Only admins');
  await alice.guild.api.ok('PATCH', `levels/${alice.id}/preferences`, { participate: true });
  await world.chat([alice, 1]);
  expect(await xpOf(alice)).toBe(40);
});

test.each([
  [true, ['Low']],
  [false, []],
])('with restore_roles %s, a member who rejoins has %j', async (restore_roles, roles) => {
  const guild = await leveling((g) => ({ ...withRewards(g), restore_roles }));
  await guild.api.ok('POST', `levels/${guild.alice.id}/changes`, { level: 1 });
  await world.settle();
  guild.alice.leaves();
  await world.settle();
  const back = guild.addMember(guild.alice.user);
  expect([await xpOf(back), held(back)]).toEqual([100, roles]);
});

test('/xp sync mends roles and shows progress; a reset asks first; pruning clears those who left', async () => {
  const guild = await leveling(withRewards);
  const { owner, alice, bob, carol } = guild;
  for (const person of [alice, bob, carol])
    await owner.runs('/xp set', { user: person, amount: 100 });
  await world.settle();
  alice.loses(guild.low);
  bob.gains(guild.high);
  carol.leaves();
  await world.settle();

  const sync = await owner.runs('/xp sync');
  expect(sync.text).toMatch(/\d of 3 members checked/);
  await world.settle();
  expect((await owner.presses(sync, 'Refresh')).text).toContain('in sync');
  expect([held(alice), held(bob)]).toEqual([['Low'], ['Low', 'High']]);

  expect((await owner.presses(await owner.runs('/xp prune'), 'Clear their XP')).text).toContain(
    '1 member was cleared',
  );
  const question = await owner.runs('/xp reset');
  expect([await xpOf(alice), await xpOf(carol)]).toEqual([100, 0]);
  await owner.presses(question, 'Reset everyone');
  expect([await xpOf(alice), held(alice)]).toEqual([0, []]);
  expect((await guild.api.post('leveling/reset', {})).status).toBe(400);
});

test('/top ranks all time, this month and this week', async () => {
  const { alice, bob, carol } = await leveling({ announce: false });
  await world.chat([alice, 3]);
  await world.pass('2027-02-02T12:00Z');
  await world.chat([bob, 2]);
  await world.pass(7 * DAY);
  await world.chat([carol, 1]);
  const top = async (period) =>
    (await alice.runs('/top', { period })).text.match(/alice|bob|carol/g);
  expect([await top('all'), await top('month'), await top('week')]).toEqual([
    ['alice', 'bob', 'carol'],
    ['bob', 'carol'],
    ['carol'],
  ]);
  expect((await alice.guild.api.ok('GET', 'levels?period=month&limit=1')).data).toMatchObject([
    { user_id: bob.id, xp: 40 },
  ]);
});

test('/rank draws a card, with or without an avatar', async () => {
  const { owner, alice, bob } = await leveling();
  await owner.runs('/xp set', { user: alice, amount: 4900 });
  const plain = await alice.runs('/rank');
  expect(plain.text).toContain('**level 10** · rank #1 · 875 XP to go');

  world.discord.cdn.setAvatar(alice.user, await drawPng(8, 8, (pen) => pen.fillRect(0, 0, 8, 8)));
  bob.user.avatar = 'gone';
  for (const person of [alice, bob]) person.isRenamed(null);
  await world.settle();
  const cards = [plain, await alice.runs('/rank'), await alice.runs('/rank', { user: bob })].map(
    ({ files }) => files[0].data,
  );
  expect(cards.map((card) => card.subarray(1, 4).toString())).toEqual(['PNG', 'PNG', 'PNG']);
  expect(cards[0].equals(cards[1])).toBe(false);
});

test('messages can pay points, and levels can follow the balance', async () => {
  const guild = await leveling((g) => ({
    level_source: 'points',
    curve: 'points',
    points_per_message: '0.1',
    rewards: [{ level: 1, role_id: g.low.id }],
  }));
  const { owner, alice } = guild;
  await world.chat([alice, 3]);
  await world.pass(10 * SECOND);
  expect(await world.balance(alice)).toBe('0.30');

  await world.credit(alice, '54.70');
  expect([await levelOf(alice), held(alice)]).toMatchObject([
    { xp: 55, level: 1, rank: 1 },
    ['Low'],
  ]);
  await owner.runs('/debit', { user: alice, amount: '0.01' });
  expect([(await levelOf(alice)).level, held(alice)]).toEqual([0, []]);
  expect((await owner.runs('/xp add', { user: alice, amount: 1 })).text).toContain('Use /credit');
});

test("a long change to one guild's XP holds up no batch, and loses no XP", async () => {
  const guild = await leveling();
  await inTransaction(world.ctx(guild), async (tx) => {
    await lockForBulkChange(tx);
    guild.alice.says('meanwhile');
    expect([await world.voltage(guild.alice), await xpOf(guild.alice)]).toEqual([10, 0]);
  });
  await world.pass(2 * SECOND);
  expect(await xpOf(guild.alice)).toBe(20);
});

test('after any sequence of changes, level, XP, roles and rewards agree', async () => {
  const change = fc.oneof(
    fc.record({
      api: fc.oneof(
        fc.record({ add: fc.integer({ min: -600, max: 600 }) }),
        fc.record({ set: fc.nat(1200) }),
        fc.record({ level: fc.nat(3) }),
      ),
    }),
    fc.record({ chat: fc.constant(true) }),
    fc.record({ imported: fc.nat(1200) }),
    fc.record({ curve: fc.constantFrom('mee6', 'amari', 'quadratic') }),
  );
  const agrees = fc.asyncProperty(
    fc.array(change, { minLength: 8, maxLength: 8 }),
    async (changes) => {
      const guild = await leveling((g) => ({
        ...withRewards(g),
        min_xp: 90,
        max_xp: 90,
        announce: false,
      }));
      const { alice, api } = guild;
      let [xp, curve, reached, points] = [0, Curve.of('mee6'), 0, 0];
      for (const step of changes) {
        if (step.api) await api.ok('POST', `levels/${alice.id}/changes`, step.api);
        if (step.chat) await world.chat([alice, 1]);
        if (step.curve) await world.configure(guild, 'leveling', { curve: step.curve });
        if ('imported' in step)
          await api.ok('POST', 'imports?kind=xp', `id,xp\n${alice.id},${step.imported}`);

        if (step.curve) curve = Curve.of(step.curve);
        const added = step.api?.add ?? (step.chat ? 90 : 0);
        xp =
          step.imported ??
          step.api?.set ??
          (step.api?.level === undefined ? Math.max(0, xp + added) : curve.xpFor(step.api.level));
        const level = curve.levelAt(xp);
        for (; reached < level; reached += 1)
          points += 'imported' in step ? 0 : ([1, 2, 4][reached] ?? 0);

        expect(await levelOf(alice)).toMatchObject({
          xp,
          level,
          xp_into_level: xp - curve.xpFor(level),
        });
        expect([held(alice), await world.balance(alice)]).toEqual([
          ['Low', 'High'].slice(0, (level >= 1) + (level >= 3)),
          points.toFixed(2),
        ]);
      }
    },
  );
  await fc.assert(agrees, { seed: 7, numRuns: 5, endOnFailure: true });
}, 120_000);
