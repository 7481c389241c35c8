import { expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../src/platform/index.js';
import { BOT, Bot, expectBalancedBook, openMarket, press, times } from '../harness/ads.js';
import { Api } from '../harness/api.js';
import { useWorld, World } from '../harness/world.js';

const world = useWorld();

const toMidnight = () => world.clock.advance(DAY - (world.clock.millis() % DAY));
const outcomes = (replies) =>
  Object.fromEntries(
    [...Map.groupBy(replies, ({ body }) => body.reason ?? (body.billed && 'billed'))].map(
      ([outcome, group]) => [outcome, group.length],
    ),
  );

/** Sends the confirms together, by turns to this application and to a second on its database. */
async function race(bot, deliveries) {
  const twin = Object.assign(new World(), { ...world, api: undefined, app: undefined });
  twin.settle = () => {};
  await twin.start({ GALVAN_ROLES: 'api' });
  const apis = [world.api, new Api(twin, undefined)];
  try {
    return await Promise.all(
      deliveries.map((delivery, n) => bot.call('views/confirm', delivery, bot.key, apis[n % 2])),
    );
  } finally {
    await twin.stop();
  }
}

const fetchMany = (bot, count) => times(count, async () => (await bot.fetch()).delivery);

test('200 simultaneous confirms of one token bill once', async () => {
  const { bot, credit } = await openMarket(world);
  const { delivery } = await bot.fetch();
  const replies = await race(bot, Array(200).fill(delivery));
  expect(outcomes(replies)).toEqual({ billed: 1, already_confirmed: 199 });
  expect([await credit(), await bot.earned()]).toEqual([999_000, 350]);
  await expectBalancedBook(world);
});

test('many tokens of one event bill once', async () => {
  const { bot } = await openMarket(world);
  const deliveries = await times(40, async () => (await bot.fetch({ event_id: 'one' })).delivery);
  expect(outcomes(await race(bot, deliveries))).toEqual({ billed: 1, already_confirmed: 39 });
});

test('confirms that race for the last credit never overdraw it, and the campaign pauses', async () => {
  const market = await openMarket(world, { credit: 17_500 });
  const replies = await race(market.bot, await fetchMany(market.bot, 90));
  expect(outcomes(replies)).toEqual({ billed: 17, advertiser_insufficient_funds: 73 });
  expect(replies.filter(({ body }) => body.auto_paused)).toHaveLength(1);
  expect([await market.credit(), await market.bot.earned()]).toEqual([500, 17 * 350]);
  await expectBalancedBook(world);

  expect((await market.read()).status).toBe('out_of_credit');
  await expect.poll(async () => (await market.bot.request()).body.denied_reason).toBe('no_ads');
  await market.grant(500);
  expect((await market.bot.show()).result).toMatchObject({ billed: true, auto_paused: true });
});

test('confirms that race never pass the daily budget, which starts again at midnight', async () => {
  const market = await openMarket(world, { daily_budget_micros: 23_000, pacing: 'asap' });
  const replies = await race(market.bot, await fetchMany(market.bot, 90));
  expect(outcomes(replies)).toEqual({ billed: 23, ad_unavailable: 67 });
  expect(replies.filter(({ body }) => body.daily_cap_reached)).toHaveLength(1);
  expect(await market.read()).toMatchObject({
    status: 'daily_budget_reached',
    spent_today_micros: 23_000,
  });
  await expectBalancedBook(world);

  toMidnight();
  await market.bot.show();
  expect(await market.read()).toMatchObject({ spent_micros: 24_000, spent_today_micros: 1000 });
});

test('a total budget ends a campaign until it is raised', async () => {
  const { bot, api, path, read } = await openMarket(world, { total_budget_micros: 2500 });
  const [, , third] = [await bot.fetch(), await bot.fetch(), await bot.fetch()];
  await times(2, () => bot.show());
  expect((await third.confirm()).body.reason).toBe('ad_unavailable');
  expect((await read()).status).toBe('total_budget_reached');
  expect((await bot.request()).body.denied_reason).toBe('no_ads');
  await api.ok('PATCH', path, { total_budget_micros: null });
  expect((await bot.show()).result.billed).toBe(true);
});

test('a daily budget is spread over the day', async () => {
  toMidnight();
  world.clock.advance(30 * MINUTE);
  const { bot, read } = await openMarket(world, { daily_budget_micros: 24_000 });
  const spendAll = async () => {
    while ((await bot.request()).body.ad) await bot.show();
    return (await read()).spent_today_micros;
  };
  expect(await spendAll()).toBe(2000);
  world.clock.advance(11 * HOUR);
  expect(await spendAll()).toBe(13_000);
});

test('both sides get reports by day, campaign and bot, as JSON and CSV', async () => {
  toMidnight();
  const { bot, api, account, campaign, language } = await openMarket(world);
  const other = await Bot.open(world, language);
  const date = () => world.clock.now().toISOString().slice(0, 10);
  const first = date();
  await press(world, (await bot.show()).ad.click_url);
  await bot.fetch();
  toMidnight();
  await bot.show();
  await other.show({ external_bot_id: '11800000000000000099' });

  const report = async (query) => (await api.ok('GET', `${account}/report?${query}`)).data;
  expect(await report('')).toEqual([
    { day: first, views: 1, clicks: 1, billed_events: 1, amount_micros: 1000 },
    { day: date(), views: 2, clicks: 0, billed_events: 2, amount_micros: 2000 },
  ]);
  expect(await report('group_by=campaign')).toMatchObject([{ campaign_id: campaign.id, views: 3 }]);
  expect(await report(`group_by=bot&to=${first}`)).toMatchObject([{ bot_id: BOT, views: 1 }]);
  expect((await api.get(`${account}/report.csv?group_by=campaign`)).body).toContain(
    `${campaign.id},3,1,3,3000`,
  );

  const earnings = `/v1/publishers/${bot.id}/report`;
  expect((await bot.api.ok('GET', `${earnings}?group_by=bot`)).data).toEqual([
    { bot_id: BOT, views: 2, clicks: 1, billed_events: 2, amount_micros: 700 },
  ]);
  const file = await bot.api.get(`${earnings}.csv?group_by=day,campaign,bot`);
  expect([file.type, ...file.body.trim().split('\r\n')]).toEqual([
    'text/csv',
    'day,campaign_id,bot_id,views,clicks,billed_events,amount_micros',
    `${first},${campaign.id},${BOT},1,1,1,350`,
    `${date()},${campaign.id},${BOT},1,0,1,350`,
  ]);
  for (const query of ['group_by=user', `from=${date()}&to=${first}`, 'from=yesterday']) {
    expect((await api.get(`${account}/report?${query}`)).body.code).toBe('invalid_request');
  }
});

test('the operator voids events by reversal, once, and they can earn no more', async () => {
  const market = await openMarket(world, { target_type: 'clicks', credit: 2000 });
  const { bot, api, account } = market;
  const [unclicked, ...clicked] = [await bot.show(), await bot.show(), await bot.show()];
  for (const { ad } of clicked) await press(world, ad.click_url);
  const { data: events } = await world.api.ok('GET', `/v1/ads/events?publisher_id=${bot.id}`);
  const voiding = { ids: events.slice(1).map(({ id }) => id), reason: 'A click farm' };

  const unknown = await world.api.post('/v1/ads/voids', { ...voiding, ids: [...voiding.ids, '1'] });
  expect([unknown.status, await market.credit()]).toEqual([404, 0]);
  const replies = await times(2, () => world.api.ok('POST', '/v1/ads/voids', voiding));
  expect(replies).toContainEqual({ voided: 2, refunded_micros: 1000 });
  expect(replies).toContainEqual({ voided: 0, refunded_micros: 0 });

  await press(world, unclicked.ad.click_url);
  expect(await bot.read()).toMatchObject({
    balance_micros: 350,
    held_micros: 350,
    recent_clicks: 1,
  });
  expect(await market.read()).toMatchObject({ status: 'active', spent_today_micros: 1000 });
  expect((await api.ok('GET', `${account}/report`)).data).toMatchObject([
    { views: 1, clicks: 1, billed_events: 1, amount_micros: 1000 },
  ]);
  expect((await api.ok('GET', `${account}/transactions`)).data).toMatchObject([
    { kind: 'ad_void', reason: 'A click farm', amount_micros: 1000, balance_after_micros: 1000 },
    { kind: 'ad_click' },
    { kind: 'ad_click' },
    { kind: 'credit_grant' },
  ]);
  await expectBalancedBook(world);
});
