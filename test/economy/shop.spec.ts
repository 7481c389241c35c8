import { expect, test } from 'vitest';
import { DAY } from '../../src/platform/index.js';
import {
  balances,
  eventsOf,
  expectSettledBook,
  guildWith,
  posted,
  sweepMuchLater,
  times,
} from '../harness/economy.js';
import { useWorld } from '../harness/world.js';

const world = useWorld({ env: { GALVAN_DEFAULT_TIER: 'starter' } });
const said = async (reply) => (await reply).text;
const idIn = ({ text }) => /`(\d+)`/.exec(text)[1];

const buy = async (person, panel, name) => {
  const offer = await person.presses(panel, `Buy ${name}`);
  return offer.buttons.includes('Buy') ? said(person.presses(offer, 'Buy')) : offer.text;
};

test('stock, weekly limits and required roles hold, and a double click buys one', async () => {
  const guild = await guildWith(world, '100');
  const { owner, alice, bob } = guild;
  const vip = guild.addRole('VIP');
  await world.settle();
  await owner.runs('/shop panel');
  const mug = idIn(
    await owner.runs('/shop add', { name: 'Mug', price: '10', quantity: 2, weekly_limit: 1 }),
  );
  await owner.runs('/shop add', { name: 'Hat', price: '20', required_role: vip });
  const panel = await posted(world, guild, '**Mug** · 10.00 points · 2 left · 1 a week');

  expect(await buy(alice, panel, 'Hat')).toContain('with the role VIP');
  alice.gains(vip);
  const offer = await alice.presses(panel, 'Buy Hat');
  await Promise.all(times(2, () => alice.presses(offer, 'Buy')));
  expect(await buy(alice, panel, 'Mug')).toContain('You bought Mug');
  expect(await buy(alice, panel, 'Mug')).toContain('1 time a week');
  expect(await world.balance(alice)).toBe('70.00');

  const stale = await bob.presses(panel, 'Buy Mug');
  await owner.runs('/shop edit', { item_id: mug, price: '50' });
  expect(await said(bob.presses(stale, 'Buy'))).toContain('now costs 50.00');
  await world.pass(7 * DAY);
  await buy(alice, panel, 'Mug');
  await posted(world, guild, '**Mug** · 50.00 points · sold out');
  expect(await said(owner.runs('/shop list'))).toContain(mug);
  await owner.runs('/shop delete', { item_id: mug });
  await world.settle();
  expect(panel.buttons).toEqual(['Buy Hat', 'My inventory']);
  expect(await said(owner.runs('/inventory', { user: alice }))).toContain('**Mug** × 2');
  expect(await said(bob.runs('/inventory', { user: alice }))).toContain('This is for admins');
});

test('a bought role is given, and one that Discord refuses is refunded', async () => {
  const guild = await guildWith(world, '100');
  const { owner, alice, bob, carol } = guild;
  const vip = guild.addRole('VIP');
  await world.settle();
  await owner.runs('/shop panel');
  await owner.runs('/shop add', { name: 'VIP', price: '40', role: vip, quantity: 5 });
  const panel = await posted(world, guild, '5 left');
  await buy(alice, panel, 'VIP');
  await world.settle();
  expect([alice.has(vip), await buy(alice, panel, 'VIP')]).toEqual([
    true,
    expect.stringContaining('You have this role'),
  ]);

  // The role is moved above the bot's, and the bot has not heard yet.
  vip.position = 200;
  await buy(bob, panel, 'VIP');
  expect((await posted(world, guild, 'Purchase refunded')).pings).toEqual([bob.id]);
  expect(panel.text).toContain('4 left');
  expect((await guild.api.ok('GET', 'problems')).data).toMatchObject([{ code: 'role_forbidden' }]);
  guild.editRole(vip, {});
  await world.settle();
  expect(await buy(carol, panel, 'VIP')).toContain('Nothing was charged');
  expect(await balances(world, guild.people)).toEqual(['60.00', '100.00', '100.00']);
  await expectSettledBook(world, guild);
});

test('an admin can neither sell nor cheapen a role above their own', async () => {
  const guild = await world.guild();
  const { owner, alice } = guild;
  const [staff, boss] = [
    guild.addRole('Staff', { position: 5 }),
    guild.addRole('Boss', { position: 9 }),
  ];
  alice.gains(staff);
  await world.configure(guild, 'general', { admin_role_ids: [staff.id] });
  const item = { name: 'Boss', price: '1000', role: boss };
  expect(await said(alice.runs('/shop add', item))).toContain('not below your own');
  const item_id = idIn(await owner.runs('/shop add', item));
  expect(await said(alice.runs('/shop edit', { item_id, price: '1' }))).toContain(
    'not below your own',
  );
  expect(await said(alice.runs('/shop edit', { item_id, enabled: false }))).toContain('hidden');
});

test('with thirty items the last can be bought, and redeemed after a confirmation', async () => {
  const guild = await guildWith(world, '1000');
  const { owner, alice } = guild;
  const items = await Promise.all(
    times(30, (n) =>
      guild.api.ok('POST', 'shop/items', {
        name: `Item ${n + 10}`,
        price: String(n + 1),
        description: '*'.repeat(300),
      }),
    ),
  );
  await guild.api.ok('PUT', 'shop/panel', { channel_id: guild.general.id });
  const list = await alice.presses(await posted(world, guild, 'Item 10'), 'Browse all 30 items');
  await alice.presses(list, 'Last');
  await alice.presses(await alice.picks(list, 'Item 39'), 'Buy');
  await Promise.all(
    items.map(({ id }) =>
      guild.api.ok('POST', 'shop/purchases', { user_id: alice.id, item_id: id }),
    ),
  );

  await owner.runs('/shop redeempanel');
  const inventory = await alice.presses(await posted(world, guild, 'Hand in'), 'Redeem Items');
  await alice.presses(inventory, 'Next');
  await alice.presses(await alice.picks(inventory, 'Item 37'), 'Cancel');
  const [first, second] = [
    await alice.picks(inventory, ['Item 38', 'Item 39']),
    await alice.picks(inventory, ['Item 37', 'Item 38']),
  ];
  await alice.presses(first, 'Confirm Redemption');
  expect(await said(alice.presses(second, 'Confirm Redemption'))).toContain('Nothing was redeemed');
  expect((await posted(world, guild, `<@${alice.id}> redeemed`)).text).toContain('- Item 38');
  expect(
    (await guild.api.ok('GET', `shop/purchases?user_id=${alice.id}&status=owned&limit=100`)).data,
  ).toHaveLength(29);
  expect(await eventsOf(world, guild, 'shop.redeemed')).toHaveLength(1);
});

test('an old redeemed purchase is pruned, and what members own is not', async () => {
  expect(await world.sql("select from shop_purchases where status = 'redeemed'")).not.toEqual([]);
  await sweepMuchLater(world);
  expect(await world.sql("select from shop_purchases where status = 'redeemed'")).toEqual([]);
  expect(await world.sql('select from shop_purchases')).not.toEqual([]);
});
