import { expect, test } from 'vitest';
import { PointsService } from '../../src/modules/economy/points/index.js';
import {
  DAY,
  HOUR,
  inTransaction,
  MINUTE,
  SECOND,
  toHundredths,
} from '../../src/platform/index.js';
import {
  balances,
  eventsOf,
  expectSettledBook,
  guildWith,
  outcomes,
  times,
} from '../harness/economy.js';
import { until } from '../harness/until.js';
import { useWorld } from '../harness/world.js';
import { actAtRandom } from '../harness/random-economy.js';

const world = useWorld();

const CROWD = times(8, (n) => `member${n}`);
const RAFFLE = { name: 'Prize', cost: '10', winner_count: 1, duration_minutes: 60 };
const oneAnd = (count, code) => ['ok', ...times(count, () => code)].sort();
const total = async (people) =>
  (await balances(world, people)).reduce((sum, each) => sum + toHundredths(each), 0n);
const enter = (raffle, person) =>
  person.guild.api.post(`raffles/${raffle.id}/entries`, { user_id: person.id });
const transfer = (from, to, amount) =>
  from.guild.api.post('points/transfers', { from_user_id: from.id, to_user_id: to.id, amount });

test('eight simultaneous claims, entries or limited purchases count once', async () => {
  const { api, alice } = await guildWith(world, '100');
  const raffle = await api.ok('POST', 'raffles', RAFFLE);
  const item = await api.ok('POST', 'shop/items', { name: 'Mug', price: '1', weekly_limit: 1 });
  expect(
    await outcomes(times(8, () => api.post('claims', { user_id: alice.id, kind: 'daily' }))),
  ).toEqual(oneAnd(7, 'already_claimed'));
  expect(await outcomes(times(8, () => enter(raffle, alice)))).toEqual(
    oneAnd(7, 'already_entered'),
  );
  expect(
    await outcomes(
      times(8, () => api.post('shop/purchases', { user_id: alice.id, item_id: item.id })),
    ),
  ).toEqual(oneAnd(7, 'weekly_limit_reached'));
  expect(await world.balance(alice)).toBe('99.00');
});

test('the last item, the last code and an open duel each go to one of eight', async () => {
  const guild = await guildWith(world, '100', CROWD);
  const { api, people } = guild;
  const item = await api.ok('POST', 'shop/items', { name: 'Mug', price: '1', stock: 1 });
  const voucher = await api.ok('POST', 'vouchers', { denomination: '5', price: '2' });
  await api.ok('POST', `vouchers/${voucher.id}/codes`, { codes: ['LAST'] });
  const duel = await api.ok('POST', 'duels', { challenger_id: people[0].id, stake: '50' });
  const rush = (path, body, crowd = people) =>
    outcomes(crowd.map(({ id }) => api.post(path, { user_id: id, ...body })));

  expect(await rush('shop/purchases', { item_id: item.id })).toEqual(oneAnd(7, 'sold_out'));
  expect(await rush('vouchers/purchases', { voucher_id: voucher.id })).toEqual(
    oneAnd(7, 'sold_out'),
  );
  expect(await rush(`duels/${duel.id}/acceptance`, {}, people.slice(1))).toEqual(
    oneAnd(6, 'duel_closed'),
  );
  expect(await total(people)).toBe(80_000n - 100n - 200n - 500n);
  expect(await eventsOf(world, guild, 'voucher.sold_out')).toHaveLength(1);
  await expectSettledBook(world, guild);
});

test('buying while transferring does one or the other', async () => {
  const { api, owner, people } = await guildWith(world, '100', CROWD);
  const item = await api.ok('POST', 'shop/items', { name: 'Mug', price: '100' });
  const races = people.map((person) =>
    outcomes([
      api.post('shop/purchases', { user_id: person.id, item_id: item.id }),
      transfer(person, owner, '100'),
    ]),
  );
  expect(await Promise.all(races)).toEqual(people.map(() => ['insufficient_funds', 'ok']));
  const bought = (await api.ok('GET', 'shop/purchases')).data.length;
  expect(await world.balance(owner)).toBe(`${(8 - bought) * 100}.00`);
});

test('a stake cannot be spent, and nobody accepts with points that they have sent away', async () => {
  const guild = await guildWith(world, '100');
  const { api, alice, bob, carol } = guild;
  const duel = await api.ok('POST', 'duels', { challenger_id: alice.id, stake: '100' });
  expect((await transfer(alice, carol, '1')).body.code).toBe('insufficient_funds');
  await transfer(bob, carol, '100');
  // Whichever way the coin would have fallen.
  const tries = times(12, () => api.post(`duels/${duel.id}/acceptance`, { user_id: bob.id }));
  expect(await outcomes(tries)).toEqual(times(12, () => 'insufficient_funds'));
  await api.ok('POST', `duels/${duel.id}/cancellation`, {});
  expect(await balances(world, guild.people)).toEqual(['100.00', '0.00', '200.00']);
});

test('a raffle that is ended, cancelled and due at once closes once', async () => {
  const guild = await guildWith(world, '100');
  const raffle = await guild.api.ok('POST', 'raffles', RAFFLE);
  await Promise.all(guild.people.map((person) => enter(raffle, person)));
  world.clock.advance(HOUR);
  await Promise.all(
    times(6, (n) => guild.api.post(`raffles/${raffle.id}/${n % 2 ? 'draw' : 'cancellation'}`)),
  );
  await expectSettledBook(world, guild);
  expect([
    ...(await eventsOf(world, guild, 'raffle.ended')),
    ...(await eventsOf(world, guild, 'raffle.cancelled')),
  ]).toHaveLength(1);
  expect(await total(guild.people)).toBe(30_000n);
});

test('a reset leaves a raffle its pot, and no points hide in a duel or a new wallet', async () => {
  const guild = await guildWith(world, '100', CROWD);
  const { api, people } = guild;
  const strangers = times(3, (n) => guild.addMember(`new${n}`));
  const raffle = await api.ok('POST', 'raffles', RAFFLE);
  await Promise.all(people.map((person) => enter(raffle, person)));
  const challenge = ({ id }) => api.post('duels', { challenger_id: id, stake: '90' });
  const { body: duel } = await challenge(people[0]);
  await Promise.all([
    api.ok('POST', 'economy/resets', { confirm: true }),
    ...people.slice(1, 5).map(challenge),
    ...strangers.map((stranger, n) => transfer(people[5 + n], stranger, '90')),
  ]);
  expect((await api.ok('GET', `duels/${duel.id}`)).status).toBe('cancelled');
  await world.pass(HOUR);
  expect(await total([...people, ...strangers])).toBe(8000n);
  await expectSettledBook(world, guild);
});

test('a transfer that makes a new wallet while a reset waits for it is reset too', async () => {
  const { api, alice, owner } = await guildWith(world, '100');
  let reset;
  await inTransaction(world.ctx(alice.guild), async (tx) => {
    await world
      .get(PointsService)
      .transfer(tx, { fromUserId: alice.id, toUserId: owner.id, amount: 6000n });
    reset = api.ok('POST', 'economy/resets', { confirm: true });
    const blocked = `select from pg_stat_activity where datname = current_database() and wait_event = 'transactionid'`;
    await until('the reset to wait', async () => (await world.sql(blocked)).length > 0);
  });
  expect(await reset).toMatchObject({ total: '300.00', wallet_count: 4 });
});

test('two items with one role, bought at once, charge for one', async () => {
  const guild = await guildWith(world, '100');
  const { api, alice } = guild;
  const terms = { name: 'VIP', price: '10', granted_role_id: guild.addRole('VIP').id };
  await world.settle();
  const items = await Promise.all(times(4, () => api.ok('POST', 'shop/items', terms)));
  const buy = ({ id }) => api.post('shop/purchases', { user_id: alice.id, item_id: id });
  expect(await outcomes(items.map(buy))).toEqual(oneAnd(3, 'role_already_held'));
});

test('across a restart nothing pays again, and what fell due meanwhile happens once', async () => {
  const guild = await guildWith(world, '100', CROWD);
  const { api, people } = guild;
  const [stayer, duelist, ...leavers] = people;
  await world.configure(guild, 'reactions', { channel_ids: [guild.general.id] });
  const post = duelist.says('React to this');
  stayer.reacts(post);
  await api.ok('POST', 'claims', { user_id: stayer.id, kind: 'daily' });
  const raffle = await api.ok('POST', 'raffles', {
    ...RAFFLE,
    duration_minutes: 10,
    channel_id: guild.general.id,
  });
  await Promise.all([stayer, ...leavers].map((person) => enter(raffle, person)));
  await api.ok('POST', 'duels', { challenger_id: duelist.id, stake: '100' });
  await api.ok('POST', 'shop/items', { name: 'Mug', price: '1' });
  await api.ok('PUT', 'shop/panel', { channel_id: guild.general.id });
  await world.settle();
  const offer = await stayer.presses(
    guild.botMessagesIn(guild.general).find(({ text }) => text.includes('Mug')),
    'Buy Mug',
  );

  await world.stop();
  // They leave unseen: no event tells of it.
  for (const { id } of leavers) guild.members.delete(id);
  world.clock.advance(11 * MINUTE);
  await world.start();
  stayer.unreacts(post);
  stayer.reacts(post);
  await Promise.all(times(2, () => stayer.presses(offer, 'Buy')));
  await world.pass(10 * SECOND);

  expect((await api.post('claims', { user_id: stayer.id, kind: 'daily' })).body.code).toBe(
    'already_claimed',
  );
  expect(await eventsOf(world, guild, 'raffle.ended')).toMatchObject([
    { winners: [{ user_id: stayer.id, prize: '70.00' }] },
  ]);
  expect(await balances(world, [stayer, duelist])).toEqual(['170.00', '100.00']);
  await expectSettledBook(world, guild);
});

test('without X credentials a follow cannot be required, and the refusal says why', async () => {
  const { owner } = await world.guild();
  const reply = await owner.runs('/raffle create', {
    name: 'Prize',
    points: '1',
    winners: 1,
    duration: '1',
    follow_required: 'brand',
  });
  expect(reply.text).toContain('This bot has no X credentials');
});

test(
  'thousands of random actions leave a balanced ledger and an empty escrow',
  { timeout: 240_000 },
  async () => {
    const guild = await guildWith(world, '300', CROWD);
    expect(await actAtRandom(world, guild)).toEqual([]);
    await world.pass(DAY);

    await expectSettledBook(world, guild);
    // What the ledger took for each kind of thing is what that thing's own rows say.
    const [books] = await world.sql(
      `with flow as (
       select posting.kind, account_kind, sum(amount) from ledger_entries entry
       join ledger_postings posting on (posting.guild_id, posting.id) = (entry.guild_id, posting_id)
       where entry.guild_id = $1 group by 1, 2)
     select
       (select sum from flow where kind = 'shop_purchase' and account_kind = 'issuer')
         - (select sum(price) from shop_purchases where guild_id = $1) as shop,
       (select sum from flow where kind = 'voucher_purchase' and account_kind = 'issuer')
         - (select sum(price) from voucher_purchases where guild_id = $1) as vouchers,
       (select sum(sum) from flow where kind like 'raffle%' and account_kind = 'wallet') as raffles,
       (select sum(sum) from flow where kind like 'duel%' and account_kind = 'wallet')
         - (select sum(bonus - fee) from duels where guild_id = $1 and status = 'finished') as duels,
       (select count(*) from ledger_entries where guild_id = $1 and balance_after < 0) as overdrafts`,
      [guild.id],
    );
    expect(books).toEqual({ shop: '0', vouchers: '0', raffles: '0', duels: '0', overdrafts: '0' });
    expect((await guild.api.ok('GET', 'vouchers')).data).toMatchObject([
      { stock: 0, sold_count: 30 },
    ]);
  },
);
