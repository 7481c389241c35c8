import { expect, test } from 'vitest';
import { FairSlots } from './fair-slots.js';

test('owners take turns, whoever queued first', async () => {
  const slots = new FairSlots(1);
  const order = [];
  await Promise.all([...'aaaabbc'].map((owner) => slots.run(owner, async () => order.push(owner))));
  expect(order.join('')).toBe('abcabaa');
});

test('a wait that runs out takes no slot', async () => {
  const slots = new FairSlots(2, 1);
  const giveBack = await slots.take('a');
  await expect(slots.take('a', 1)).rejects.toThrow('No turn came');
  expect(await slots.run('b', async () => 'ran')).toBe('ran');
  giveBack();
  expect(await slots.run('a', async () => 'ran')).toBe('ran');
});
