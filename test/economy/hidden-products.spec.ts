import { expect, test } from 'vitest';
import { guildWith } from '../harness/economy.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

test('a hidden item cannot be bought by its id until it is shown', async () => {
  const { alice, api } = await guildWith(world, '100');
  const { id } = await api.ok('POST', 'shop/items', { name: 'Hat', price: '10', enabled: false });
  const buys = () => api.post('shop/purchases', { user_id: alice.id, item_id: id });

  expect((await buys()).body.code).toBe('not_for_sale');
  expect(await world.balance(alice)).toBe('100.00');
  await api.ok('PATCH', `shop/items/${id}`, { enabled: true });
  expect((await buys()).status).toBe(201);
});

test('nor can a hidden voucher', async () => {
  const { alice, api } = await guildWith(world, '100');
  const { id } = await api.ok('POST', 'vouchers', { denomination: '5', price: '10' });
  await api.ok('POST', `vouchers/${id}/codes`, { generate: 1 });
  await api.ok('PATCH', `vouchers/${id}`, { enabled: false });

  const refused = await api.post('vouchers/purchases', { user_id: alice.id, voucher_id: id });
  expect([refused.body.code, await world.balance(alice)]).toEqual(['not_for_sale', '100.00']);
});
