import { describe, expect, test } from 'vitest';
import { guildWith, posted } from '../harness/economy.js';
import { useBrowser } from '../harness/browser.js';
import { useWorld } from '../harness/world.js';

const world = useWorld({ env: { GALVAN_DEFAULT_TIER: 'starter' } });
const ban = (person) =>
  person.guild.api.ok('POST', 'rewards/bans', { user_id: person.id, reason: 'Cheating' });

test('a voltage ban shuts a member out of all of it', async () => {
  const guild = await guildWith(world, '100');
  const { api, alice, bob } = guild;
  const user_id = alice.id;
  const raffle = await api.ok('POST', 'raffles', {
    name: 'R',
    cost: '1',
    winner_count: 1,
    duration_minutes: 60,
  });
  const duel = await api.ok('POST', 'duels', { challenger_id: bob.id, stake: '1' });
  const item = await api.ok('POST', 'shop/items', { name: 'I', price: '1' });
  const bought = await api.ok('POST', 'shop/purchases', { user_id, item_id: item.id });
  const voucher = await api.ok('POST', 'vouchers', { denomination: '1', price: '1' });
  await api.ok('POST', `vouchers/${voucher.id}/codes`, { generate: 1 });
  await ban(alice);

  for (const [path, body] of [
    ['claims', { user_id, kind: 'daily' }],
    [`raffles/${raffle.id}/entries`, { user_id }],
    ['duels', { challenger_id: user_id, stake: '1' }],
    [`duels/${duel.id}/acceptance`, { user_id }],
    ['shop/purchases', { user_id, item_id: item.id }],
    ['shop/redemptions', { user_id, purchase_ids: [bought.id] }],
    ['vouchers/purchases', { user_id, voucher_id: voucher.id }],
  ])
    expect([path, (await api.post(path, body)).body.code]).toEqual([path, 'wallet_restricted']);
});

describe('the dashboard', () => {
  const browser = useBrowser(world);

  test('an admin runs a raffle, stocks the shop and a voucher, and resets the points', async () => {
    const guild = await guildWith(world, '100');
    const { api, alice } = guild;
    const page = await browser.as(guild.owner, 'raffles');
    const dialog = page.getByRole('dialog');
    const go = (name) => page.getByRole('link', { name, exact: true }).click();
    const fill = async (opener, fields, submit = opener) => {
      await page.getByRole('button', { name: opener, exact: true }).click();
      for (const [label, value] of Object.entries(fields)) {
        await dialog.getByLabel(label).fill(value);
        if (label === 'Channel') await page.getByRole('option', { name: value }).click();
      }
      await dialog.getByRole('button', { name: submit, exact: true }).click();
    };
    const save = (...form) => fill(...form).then(() => dialog.waitFor({ state: 'hidden' }));

    await save('New raffle', { Name: 'Pot', Cost: '5', Channel: '#general' }, 'Start');
    await alice.presses(await posted(world, guild, 'Raffle ID'), 'Enter Raffle');
    await go('Pot');
    await save('Edit', { Name: 'Big pot' }, 'Save');
    await save('Draw now', {});
    expect((await posted(world, guild, 'Big pot has ended')).pings).toEqual([alice.id]);

    await go('Shop');
    await save('New item', { Name: 'Mug', Price: '10', Stock: '3' }, 'Save');
    const [mug] = (await api.ok('GET', 'shop/items')).data;
    await page.getByText('Mug').waitFor();
    await api.ok('POST', 'shop/purchases', { user_id: alice.id, item_id: mug.id });
    await save('Edit', { Price: '12' }, 'Save');
    expect(await api.ok('GET', `shop/items/${mug.id}`)).toMatchObject({ price: '12.00', stock: 2 });

    await go('Vouchers');
    await save('New voucher', { Name: 'Card', 'Face value': '5' }, 'Save');
    await go('Card');
    await fill('Import codes', { Codes: 'A1 B2\nA1' });
    await dialog.getByText('1 duplicate skipped').waitFor();
    await dialog.getByRole('button', { name: 'Done' }).click();

    await go('Resets');
    await save('Reset all points', {});
    expect(await world.balance(alice)).toBe('0.00');
    await save('Undo', {});
    expect(await world.balance(alice)).toBe('90.00');
  });
});
