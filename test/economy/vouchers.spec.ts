import { expect, test } from 'vitest';
import { guildWith, posted, times } from '../harness/economy.js';
import { useWorld } from '../harness/world.js';

const world = useWorld({ env: { GALVAN_DEFAULT_TIER: 'starter' } });
const said = async (reply) => (await reply).text;

const offer = async (person, panel, name) =>
  person.picks(await person.presses(panel, 'Purchase Voucher'), name);

test('a code is stored sealed, and only its buyer and admins see it', async () => {
  const guild = await guildWith(world, '100');
  const { owner, alice, bob } = guild;
  await owner.runs('/voucher panel');
  const imported = await owner.runs('/voucher import', {
    denomination: '10',
    codes: 'SECRET_one, SECRET_two SECRET_one',
    name: '=Card',
    price: '30',
    weekly_limit: 1,
  });
  expect([imported.text, String(imported.files[0].data)]).toEqual([
    expect.stringContaining('2 codes added'),
    'SECRET_one\n',
  ]);
  const panel = await posted(world, guild, '2 left');
  const question = await offer(alice, panel, '=Card');
  await Promise.all(times(2, () => alice.presses(question, 'Buy')));
  expect([question.isPrivate, question.text]).toEqual([
    true,
    expect.stringContaining('`SECRET_one`'),
  ]);
  expect(await said(offer(alice, panel, '=Card'))).toContain('1 time a week');
  expect(await world.balance(alice)).toBe('70.00');

  expect(await said(alice.presses(panel, 'My vouchers'))).toContain('SECRET_one');
  expect(await said(bob.presses(panel, 'My vouchers'))).toContain('You have bought none');
  expect(await said(bob.runs('/voucher codes'))).toContain('This is for admins');
  expect(await said(owner.runs('/voucher codes'))).toContain(
    `\`SECRET_one\` · sold to <@${alice.id}>`,
  );
  expect(
    await said(owner.runs('/voucher import', { denomination: '5', codes: 'SECRET_one' })),
  ).toContain('0 codes added');
  const csv = String((await owner.runs('/voucher export')).files[0].data);
  expect(csv).toContain(`,'${alice.id},alice,'=Card,10.00,30.00,SECRET_one`);
  expect((await guild.api.get('vouchers/purchases/export')).body).toBe(csv);

  const { key } = await guild.api.ok('POST', 'api-keys', {
    name: 'reader',
    scopes: ['vouchers:read'],
  });
  const [sale] = (await guild.api.as(key).ok('GET', 'vouchers/purchases')).data;
  expect(sale).not.toHaveProperty('code');
  for (const path of ['purchases/export', `${sale.voucher_id}/codes`])
    expect((await guild.api.as(key).get(`vouchers/${path}`)).status).toBe(403);
  for (const table of [
    'voucher_codes',
    'voucher_purchases',
    'events',
    'audit_entries',
    'outbox',
    'ledger_postings',
  ])
    expect(
      await world.sql(`select from ${table} row where row::text like '%SECRET%'`),
      table,
    ).toEqual([]);

  await guild.api.ok('DELETE', `vouchers/${sale.voucher_id}`);
  expect(await said(alice.presses(panel, 'My vouchers'))).toContain('SECRET_one');
});

test('a thousand codes are generated or imported at once, and thirty vouchers can be browsed', async () => {
  const guild = await guildWith(world, '100');
  const { owner, alice } = guild;
  const [{ data }] = (await owner.runs('/voucher generate', { denomination: '99', count: 1000 }))
    .files;
  const codes = String(data).trim().split('\n');
  expect(new Set(codes).size).toBe(1000);
  const upload = (lines) =>
    said(
      owner.runs('/voucher import', {
        denomination: '99',
        file: world.discord.cdn.upload('codes.txt', `\ufeff${lines.join('\r\n')}`),
      }),
    );
  expect(await upload([...codes, 'ONE-MORE'])).toContain('at most 1,000 codes');
  expect(await upload([...codes.slice(1), 'ONE-MORE'])).toContain('Skipped 999 duplicates');
  expect(await said(owner.runs('/voucher list'))).toContain('no price yet · 1,001 left');

  await Promise.all(
    times(29, (n) => guild.api.ok('POST', 'vouchers', { denomination: String(n + 1), price: '1' })),
  );
  await owner.runs('/voucher add', { denomination: '99', price: '50', name: 'Big' });
  await guild.api.ok('PUT', 'vouchers/panel', { channel_id: guild.general.id });
  const list = await alice.presses(await posted(world, guild, 'And 20 more'), 'Purchase Voucher');
  await alice.presses(list, 'Last');
  expect(await said(alice.presses(await alice.picks(list, 'Big'), 'Buy'))).toContain(codes[0]);
});
