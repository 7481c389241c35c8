import { expect, test } from 'vitest';
import { MINUTE } from '../../src/platform/index.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

const transfer = (from, to, amount) =>
  from.guild.api.post('points/transfers', { from_user_id: from.id, to_user_id: to.id, amount });
const verification = async (guild) => guild.api.ok('GET', 'ledger/verification');

test('an admin credits alice, she pays bob, and both see it in their histories', async () => {
  const guild = await world.guild();
  const { owner, alice, bob } = guild;
  expect(
    (await owner.runs('/credit', { user: alice, amount: '100', reason: 'for **art**' })).text,
  ).toContain('now has **100.00 points**');
  const receipt = await alice.runs('/points transfer', { user: bob, amount: '12.5' });
  expect([receipt.isPrivate, receipt.pings]).toEqual([false, []]);
  await owner.runs('/debit', { user: bob, amount: '0.50' });

  expect((await alice.runs('/points balance')).text).toContain('87.50 points');
  expect((await alice.runs('/points balance', { user: bob })).text).toContain('12.00 points');
  const history = (await alice.runs('/points transactions')).text;
  expect(history).toContain(`**-12.50** · Transfer to <@${bob.id}> · balance 87.50`);
  expect(history).toContain(`**+100.00** · Credit by <@${owner.id}> · balance 100.00`);
  expect(history).toContain('for \\*\\*art\\*\\*');
  expect((await guild.api.get(`wallets/${bob.id}/transactions`)).body.data).toMatchObject([
    {
      kind: 'debit',
      amount: '-0.50',
      balance_after: '12.00',
      actor: { type: 'member', id: owner.id },
    },
    { kind: 'transfer', amount: '12.50', counterpart_user_id: alice.id },
  ]);
  expect((await guild.carol.runs('/points transactions')).text).toContain(
    'You have no transactions yet',
  );
  expect((await guild.api.get('audit-entries')).body.data.map(({ action }) => action)).toEqual([
    'points.debited',
    'points.credited',
  ]);
});

test('a transfer takes a reason, /rich a limit, and a balance shows the currency emoji', async () => {
  const guild = await world.guild();
  const { alice, bob } = guild;
  await world.credit(alice, '10');
  await alice.runs('/points transfer', { user: bob, amount: '1', reason: 'for the map' });
  expect((await bob.runs('/points transactions')).text).toContain('for the map');
  const top = await bob.runs('/rich', { limit: 1 });
  expect([top.text.includes('alice'), top.text.includes('bob')]).toEqual([true, false]);

  expect((await guild.api.patch('settings/general', { currency_emoji: '@everyone' })).status).toBe(
    400,
  );
  await world.configure(guild, 'general', { currency_emoji: '🪙' });
  for (const command of ['/points balance', '/voltage estimate'])
    expect((await bob.runs(command)).text).toContain('points** 🪙');
});

test('only admins credit, and an admin role counts until it is taken away', async () => {
  const guild = await world.guild();
  const staff = guild.addRole('Staff');
  await world.configure(guild, 'general', { admin_role_ids: [staff.id] });
  const credit = async () =>
    (await guild.alice.runs('/credit', { user: guild.bob, amount: '1' })).text;

  expect(await credit()).toContain('This is for admins');
  guild.alice.gains(staff);
  expect(await credit()).toContain('1.00 points added');
  guild.alice.loses(staff);
  expect(await credit()).toContain('This is for admins');
});

test('an interaction that Discord delivers twice pays once', async () => {
  const guild = await world.guild();
  await world.credit(guild.alice, '10');
  await guild.alice.runs('/points transfer', { user: guild.bob, amount: '1' });
  guild.emit('INTERACTION_CREATE', guild.alice.lastInteraction.payload);
  await world.settle();
  expect(await world.balance(guild.bob)).toBe('1.00');
});

test('fifty simultaneous transfers never overdraw a wallet', async () => {
  const guild = await world.guild();
  await world.credit(guild.alice, '100');
  const replies = await Promise.all(
    Array.from({ length: 50 }, () => transfer(guild.alice, guild.bob, '7')),
  );

  expect(replies.filter(({ status }) => status === 201)).toHaveLength(14);
  expect(replies.filter(({ body }) => body.code === 'insufficient_funds')).toHaveLength(36);
  expect([await world.balance(guild.alice), await world.balance(guild.bob)]).toEqual([
    '2.00',
    '98.00',
  ]);
  expect((await verification(guild)).balanced).toBe(true);
});

test('opposite transfers never deadlock', async () => {
  const guild = await world.guild();
  const { alice, bob } = guild;
  await Promise.all([world.credit(alice, '100'), world.credit(bob, '100')]);
  const replies = await Promise.all(
    Array.from({ length: 100 }, (_, turn) =>
      turn % 2 ? transfer(alice, bob, '1') : transfer(bob, alice, '1'),
    ),
  );

  expect(new Set(replies.map(({ status }) => status))).toEqual(new Set([201]));
  expect(await world.balance(alice)).toBe('100.00');
});

test.each([
  ['0', 'must be more than zero'],
  ['0.00', 'must be more than zero'],
  ['-5', 'must be a positive number'],
  ['1.234', 'at most two decimal places'],
  ['1e3', 'must be a positive number'],
  ['NaN', 'must be a positive number'],
  ['1,000', 'must be a positive number'],
  ['١٢', 'must be a positive number'],
  ['1000000000000.01', 'must be at most 1,000,000,000,000'],
  ['9'.repeat(29), 'must be a positive number'],
])(
  'the amount %s is refused in Discord and over REST, and changes nothing',
  async (amount, why) => {
    const guild = await world.guild();
    await world.credit(guild.alice, '10');

    const refusal = await guild.alice.runs('/points transfer', { user: guild.bob, amount });
    expect([refusal.isPrivate, refusal.text]).toEqual([true, expect.stringContaining(why)]);
    for (const path of ['points/credits', 'points/debits']) {
      const { status, body } = await guild.api.post(path, { user_id: guild.alice.id, amount });
      expect([status, body.errors]).toEqual([
        400,
        [{ field: 'amount', message: expect.stringContaining(why) }],
      ]);
    }
    expect((await verification(guild)).postings).toBe(1);
  },
);

test('the largest amount keeps every digit', async () => {
  const { alice } = await world.guild();
  await world.credit(alice, '1000000000000');
  await world.credit(alice, '0.01');
  expect(await world.balance(alice)).toBe('1000000000000.01');
});

test('a bot, oneself, a stranger and too much are refused', async () => {
  const guild = await world.guild();
  const { alice, bob } = guild;
  const robot = guild.addMember('robot', { isBot: true });
  await world.credit(alice, '10');
  await world.settle();
  const says = async (user, amount = '1') =>
    (await alice.runs('/points transfer', { user, amount })).text;

  expect(await says(robot)).toContain('Bots cannot take part');
  expect(await says(alice)).toContain('Pick someone else');
  expect(await says(world.discord.addUser('stranger'))).toContain('stranger is not in this server');
  expect(await says(bob, '10.01')).toContain('This takes 10.01 points, and the balance is 10.00');
  expect((await alice.runs('/points transactions', { user: robot })).text).toContain(
    'Bots cannot take part',
  );
  expect((await transfer(alice, robot, '1')).body.code).toBe('not_a_person');
  expect((await transfer(alice, alice, '1')).body.code).toBe('self_transfer');
  expect((await guild.api.post('points/debits', { user_id: bob.id, amount: '1' })).body.code).toBe(
    'insufficient_funds',
  );
  expect((await verification(guild)).postings).toBe(1);
});

test('the rich list pages for the person who asked, also after a restart, until it expires', async () => {
  const guild = await world.guild();
  for (let place = 1; place <= 25; place += 1)
    await world.credit(guild.addMember(`member${place}`), String(100 - place));
  const { alice, bob } = guild;
  await world.settle();

  const list = await alice.runs('/rich');
  expect(list.text).toContain('**member1** · 99.00');
  expect((await bob.presses(list, 'Next')).text).toContain(
    'belong to the person who ran the command',
  );
  await world.restart();
  expect((await alice.presses(list, 'Last')).text).toContain('`#25` **member25**');
  expect((await alice.presses(list, 'Previous')).text).toContain('member11');
  const jump = await alice.presses(list, 'Page 2 of 3');
  expect((await alice.submits(jump, { page: '9' })).text).toContain(
    'must be a whole number from 1 to 3',
  );
  expect((await alice.submits(jump, { page: '3' })).text).toContain('member21');
  expect((await alice.presses(list, 'First')).text).toContain('member10');
  await world.pass(16 * MINUTE);
  expect((await alice.presses(list, 'Next')).text).toContain('This has expired');
  expect((await guild.api.get('points/leaderboard?limit=1')).body.data).toMatchObject([
    { rank: 1, balance: '99.00' },
  ]);
});

test('a slow command is deferred in time, and its refusal stays private', async () => {
  const guild = await world.guild();
  await world.credit(guild.alice, '1');
  const lock = world.sql(
    `select pg_sleep(2.5) from (select from ledger_accounts where guild_id = $1 for update) locked`,
    [guild.id],
  );
  await expect
    .poll(
      () =>
        world.sql(
          `select from pg_stat_activity where wait_event = 'PgSleep' and datname = current_database()`,
        ),
      { timeout: 5000 },
    )
    .toHaveLength(1);
  const refusal = await guild.alice.runs('/points transfer', { user: guild.bob, amount: '5' });
  await lock;

  expect(guild.alice.lastInteraction.exchange.wasDeferred).toBe(true);
  expect([refusal.isPrivate, refusal.text]).toEqual([
    true,
    expect.stringContaining('Not enough points'),
  ]);
  expect(guild.botMessagesIn(guild.general)).toEqual([]);
});

test('/ping answers', async () => {
  const { alice } = await world.guild();
  expect((await alice.runs('/ping')).text).toContain('Pong');
});
