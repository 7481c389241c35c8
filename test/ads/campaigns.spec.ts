import { expect, test } from 'vitest';
import { HOUR } from '../../src/platform/index.js';
import { openMarket, press, SHOP } from '../harness/ads.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

const isServed = async (bot, fields = {}) => (await bot.request(fields)).body.ad !== null;

test("an account's routes give nothing to another account, and its own key no operator's route", async () => {
  const [own, other] = [await openMarket(world), await openMarket(world)];
  const { paths } = (await world.api.get('/openapi.json')).body;
  const ids = { advertiser_id: own.campaign.advertiser_id, publisher_id: own.bot.id };
  let walked = 0;

  for (const [path, item] of Object.entries(paths)) {
    for (const [method, { 'x-access': access, requestBody }] of Object.entries(item)) {
      if (!['account', 'operator'].includes(access)) continue;
      const address = path.replace(/\{(\w+)\}/g, (_, name) => ids[name] ?? own.campaign.id);
      const keys = access === 'account' ? [other.api, other.bot.api] : [own.api, own.bot.api];
      for (const api of keys) {
        const { status } = await api.send(method.toUpperCase(), address, requestBody && {});
        expect([path, status]).toEqual([path, access === 'account' ? 404 : 403]);
        walked += 1;
      }
    }
  }
  expect(walked).toBeGreaterThan(60);

  const borrowed = `${other.account}/campaigns/${own.campaign.id}`;
  for (const reply of [
    await other.api.get(borrowed),
    await other.api.patch(borrowed, { bid_micros: 1 }),
    await other.api.post(`${borrowed}/pause`),
    await other.api.get(`${borrowed}/responses.csv`),
    await own.api.get(`/v1/guilds/${(await world.guild()).id}/wallets/1`),
  ]) {
    expect(reply.status).toBe(404);
  }
});

test('each account has its own idempotency keys, and a repeated grant is made once', async () => {
  const markets = [await openMarket(world), await openMarket(world)];
  const headers = { 'idempotency-key': 'same' };
  for (const { api, account, draft } of [...markets, ...markets]) {
    expect((await api.post(`${account}/campaigns`, draft, headers)).status).toBe(201);
    expect((await api.ok('GET', `${account}/campaigns`)).data).toHaveLength(2);
  }
  const grant = () =>
    world.api.post(`${markets[0].account}/credits`, { amount_micros: 5 }, headers);
  await Promise.all([grant(), grant()]);
  expect(await markets[0].credit()).toBe(1_000_005);
});

test('a replaced key stops working at once', async () => {
  const { bot, api, account } = await openMarket(world);
  const { api_key } = await bot.api.ok('POST', `/v1/publishers/${bot.id}/key`);
  expect((await bot.request()).status).toBe(401);
  expect((await bot.call('ads/request', bot.visit(), api_key)).status).toBe(200);
  await api.ok('POST', `${account}/key`);
  expect((await api.get(account)).status).toBe(401);
});

test('a campaign runs only while approved, and a link only ever leads to what was approved', async () => {
  const { bot, api, path, approve, campaign } = await openMarket(world, { approved: false });
  const waiting = await world.api.ok('GET', '/v1/campaigns?review=pending');
  expect(waiting.data[0]).toMatchObject({ id: campaign.id, status: 'pending_review' });
  expect(await isServed(bot)).toBe(false);
  await approve();
  const { ad } = await bot.show();
  const leadsTo = async () => (await press(world, ad.click_url)).headers.get('location');

  const same = { bid_micros: 2000, name: 'Spring', destination_url: SHOP };
  expect((await api.ok('PATCH', path, same)).status).toBe('active');
  const edited = await api.ok('PATCH', path, { destination_url: 'https://bücher.example/a b' });
  expect(edited).toMatchObject({ status: 'pending_review', revision: 2, bid_micros: 2000 });
  expect([await isServed(bot), await leadsTo()]).toEqual([false, SHOP]);

  expect((await approve({ revision: 1 })).body.code).toBe('stale_revision');
  await approve({ revision: 2 });
  expect([await isServed(bot), await leadsTo()]).toEqual([
    true,
    'https://xn--bcher-kva.example/a%20b',
  ]);

  await world.api.ok('POST', `/v1/campaigns/${campaign.id}/rejection`, { reason: 'Misleading' });
  expect(await api.ok('GET', path)).toMatchObject({
    status: 'rejected',
    review_note: 'Misleading',
  });
  expect([await isServed(bot), await leadsTo()]).toEqual([false, null]);
});

test('a pause, a suspension and the schedule each stop a campaign', async () => {
  const at = (hours) => world.clock.after(hours * HOUR).toISOString();
  const market = await openMarket(world, { starts_at: at(1), ends_at: at(3) });
  const state = async () => [(await market.read()).status, await isServed(market.bot)];
  expect(await state()).toEqual(['scheduled', false]);
  world.clock.advance(HOUR);
  expect(await state()).toEqual(['active', true]);

  await market.api.ok('POST', `${market.path}/pause`);
  expect(await state()).toEqual(['paused', false]);
  await market.api.ok('POST', `${market.path}/resume`);
  await world.api.ok('PATCH', market.account, { status: 'suspended' });
  expect(await state()).toEqual(['account_suspended', false]);
  await world.api.ok('PATCH', market.account, { status: 'active' });
  expect(await state()).toEqual(['active', true]);
  world.clock.advance(2 * HOUR);
  expect(await state()).toEqual(['ended', false]);
});

test("targeting reads the server's text, and a member's roles for that request alone", async () => {
  const { bot, api, path, language } = await openMarket(world, { topics: ['food'] });
  const member = (...user_roles) => ({ member_data_provided: true, is_booster: false, user_roles });
  expect(await isServed(bot, { guild_description: 'Ranked Valorant every night' })).toBe(false);
  expect(await isServed(bot, { guild_description: 'Share your recipes' })).toBe(true);
  expect(await isServed(bot, member('🍞 Baking'))).toBe(true);
  expect(await isServed(bot, { user_roles: ['Baking'] })).toBe(false);

  await api.ok('PATCH', path, { topics: [], devices: ['mobile'], languages: ['fi'] });
  expect(await isServed(bot, member('Suomi', 'Android'))).toBe(true);
  expect(await isServed(bot, member('Suomi', 'Xbox'))).toBe(false);
  expect(await isServed(bot, { ...member('Android'), language })).toBe(false);
  expect(JSON.stringify(await world.sql('select * from ad_views'))).not.toMatch(/suomi|android/i);
});

test.each([
  ['destination_url', { destination_url: 'javascript:alert(1)' }],
  ['destination_url', { destination_url: 'https://bank.example@evil.example/' }],
  ['destination_url', { destination_url: undefined }],
  ['destination_url', { target_type: 'joins', target_guild_id: '1' }],
  ['banner_url', { banner_url: 'not an address' }],
  ['button_name', { button_name: 'x'.repeat(81) }],
  ['name', { name: 'a\0b' }],
  ['bid_micros', { bid_micros: 0.5 }],
  ['daily_budget_micros', { daily_budget_micros: 999 }],
  ['ends_at', { starts_at: '2027-02-01T00:00:00Z', ends_at: '2027-01-01T00:00:00Z' }],
  ['topics.0', { topics: ['women'] }],
  ['stay_seconds', { stay_seconds: 60 }],
  ['questions', { target_type: 'surveys' }],
  ['questions.0.options', { questions: [{ prompt: 'Why?', type: 'single_choice' }] }],
])('a campaign with a bad %s is refused', async (field, fields) => {
  const { api, account, draft } = await openMarket(world);
  const { status, body } = await api.post(`${account}/campaigns`, { ...draft, ...fields });
  expect([status, body.errors[0].field]).toEqual([400, field]);
});
