import { afterAll, expect, test } from 'vitest';
import { LedgerService } from '../../src/modules/core/ledger/index.js';
import { XStandIn } from '../../src/sandbox/x/stand-in.js';
import { guildWith, posted, times } from '../harness/economy.js';
import { fillTable, NOBODY, refused } from '../harness/refusals.js';
import { useWorld } from '../harness/world.js';

const x = new XStandIn();
await x.start();
afterAll(() => x.server.close());

const world = useWorld({ env: x.environment });

const raffle = { name: 'Prize', cost: '1', winner_count: 1, duration_minutes: 60 };

test('what does not exist is said not to', async () => {
  const guild = await world.guild();
  const { api, alice } = guild;
  const voucher = await api.ok('POST', 'vouchers', { denomination: '5' });
  const { id } = await api.ok('POST', 'raffles', raffle);
  await refused(api.get(`vouchers/${NOBODY}`), 'no such voucher');
  await refused(api.delete(`vouchers/${voucher.id}/codes/${NOBODY}`), 'no such unsold code');
  await refused(api.get(`shop/items/${NOBODY}`), 'no such item');
  await refused(api.get(`raffles/${NOBODY}`), 'no such raffle');
  await refused(api.get(`raffles/${id}/entries/${alice.id}`), 'has no entry');
  await refused(api.delete(`claims/role-points/${guild.id}`), 'has no points set');
  await refused(api.post(`economy/resets/${NOBODY}/reversal`), 'no such');
  await refused(api.post('claims', { user_id: NOBODY, kind: 'daily' }), 'not in this server');
  await expect(world.get(LedgerService).find(world.ctx(guild), NOBODY)).rejects.toThrow(
    'no such posting',
  );
});

test('vouchers, items and raffles are limited in number', async () => {
  const guild = await world.guild();
  const { api, owner } = guild;
  const own = `guild_id = ${guild.id}`;
  const item = { name: 'Badge', price: '1' };
  await api.ok('POST', 'vouchers', { denomination: '5' });
  await api.ok('POST', 'shop/items', item);
  await api.ok('POST', 'raffles', raffle);
  await refused(api.post('vouchers', { denomination: '5' }), 'voucher of 5.00 already');
  const file = world.discord.cdn.upload('codes.csv', `code\n${times(2001, String).join('\n')}`);
  await refused(owner.runs('/voucher import', { denomination: '5', file }), 'at most 1,000 codes');

  await fillTable(world, 'vouchers', own, 200, `jsonb_build_object('denomination', 1000 + n)`);
  await fillTable(world, 'shop_items', own, 500);
  await fillTable(world, 'raffles', own, 100);
  await refused(api.post('vouchers', { denomination: '6' }), '200 kinds of voucher');
  await refused(api.post('shop/items', item), '500 items');
  await refused(api.post('raffles', raffle), '100 active raffles');
});

test('nothing is charged for an item that is sold out, or whose role must wait for the rules', async () => {
  const guild = await guildWith(world, '10');
  const { api, alice, bob } = guild;
  const role = guild.addRole('VIP');
  const newcomer = guild.addMember('newcomer', { pending: true });
  await world.settle();
  await world.credit(newcomer, '10');
  const terms = { name: 'VIP', price: '1', stock: 1, granted_role_id: role.id };
  const item = await api.ok('POST', 'shop/items', terms);
  const buy = ({ id }) => api.post('shop/purchases', { user_id: id, item_id: item.id });
  await refused(buy(newcomer), "Accept the server's rules first");
  await buy(alice);
  await refused(buy(bob), 'sold out');
  expect([await world.balance(newcomer), await world.balance(bob)]).toEqual(['10.00', '10.00']);
});

test('a duel needs another member, and a closed duel, raffle or reset stays closed', async () => {
  const guild = await guildWith(world, '10');
  const { api, alice, bob } = guild;
  const challenge = { challenger_id: alice.id, stake: '1' };
  await refused(api.post('duels', { ...challenge, opponent_id: alice.id }), 'duel yourself');
  const duel = await api.ok('POST', 'duels', challenge);
  await api.ok('POST', `duels/${duel.id}/cancellation`, {});
  expect((await api.post(`duels/${duel.id}/acceptance`, { user_id: bob.id })).status).toBe(409);

  const accept = ({ id }) => api.post(`duels/${id}/acceptance`, { user_id: bob.id });
  const fought = await api.ok('POST', 'duels', challenge);
  await accept(fought);
  await refused(accept(fought), 'accepted already');
  // Its time is up, and the job that refunds it has yet to run.
  const late = await api.ok('POST', 'duels', challenge);
  await world.sql(`update duels set expires_at = '2020-01-01' where id = $1`, [late.id]);
  await refused(accept(late), 'Nobody accepted it in time');

  const { id } = await api.ok('POST', 'raffles', raffle);
  await world.sql(`update raffles set ends_at = '2020-01-01' where id = $1`, [id]);
  await refused(api.post(`raffles/${id}/entries`, { user_id: bob.id }), 'Its time is up');
  await api.ok('POST', `raffles/${id}/cancellation`, {});
  expect((await api.patch(`raffles/${id}`, { name: 'Other' })).body.code).toBe('raffle_closed');

  const reset = await api.ok('POST', 'economy/resets', { confirm: true });
  const reverse = () => api.post(`economy/resets/${reset.id}/reversal`);
  expect([(await reverse()).status < 300, (await reverse()).status]).toEqual([true, 409]);
  const poor = (await world.guild()).api;
  const empty = await poor.ok('POST', 'economy/resets', { confirm: true });
  await refused(poor.post(`economy/resets/${empty.id}/reversal`), 'took no points');
});

test('balances, bursts and resets stay within what the ledger holds', async () => {
  const guild = await world.guild();
  const { api, alice } = guild;
  const MOST = '1000000000000';
  for (let count = 0; count < 1000; count += 1) guild.addMember(`member${count}`);
  await world.settle();
  const burst = { role_id: guild.id, amount: MOST, reason: 'Too much' };
  await refused(api.post('rewards/bursts', burst), '10^15 points in all');
  await refused(api.post('rewards/bursts', { ...burst, role_id: NOBODY }), 'is not a role');

  await api.ok('POST', 'rewards/bursts', { ...burst, amount: '1' });
  await world.sql(
    `update ledger_accounts set balance = 10::numeric ^ 17 where guild_id = $1 and kind = 'wallet'`,
    [guild.id],
  );
  await refused(api.post('points/credits', { user_id: alice.id, amount: MOST }), '10^15 points');
  await refused(api.post('economy/resets', { confirm: true }), 'A reset takes');
});

test('a follow check keeps to one X account, ten tries and an open raffle', async () => {
  const guild = await guildWith(world, '10');
  const { api, alice, general } = guild;
  const [brand, fan, other] = ['Brand', 'fan', 'other'].map((name) => x.addAccount(name));
  for (const account of [fan, other]) account.follows.add(brand);
  const terms = { ...raffle, required_follows: ['Brand'], channel_id: general.id };
  const { id } = await api.ok('POST', 'raffles', terms);
  const [{ url }] = (await alice.presses(await posted(world, guild, 'Prize'), 'Enter Raffle'))
    .controls;
  const link = async (account) => {
    x.signedIn = account;
    return (await fetch(url)).text();
  };

  expect(await link(fan)).toContain('Your follows are confirmed');
  for (let tries = 1; tries < 10; tries += 1)
    expect(await link(other)).toContain('the X account that you linked');
  expect(await link(fan)).toContain('can be checked 10 times');
  await api.ok('POST', `raffles/${id}/cancellation`, {});
  expect(await link(fan)).toContain('can no longer be entered');
});
