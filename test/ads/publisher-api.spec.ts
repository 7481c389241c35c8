import { decodeJwt, decodeProtectedHeader, SignJWT, UnsecuredJWT } from 'jose';
import { describe, expect, test } from 'vitest';
import { DAY, HOUR, MINUTE, SECOND } from '../../src/platform/index.js';
import { BOT, Bot, openMarket, press, SHOP, times, userId } from '../harness/ads.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

const OTHER_BOT = '1180000000000000002';
const waits = { retry_after_seconds: expect.toSatisfy((wait) => wait >= 1 && wait <= 60) };

const error = (status, name, more = {}) => [
  status,
  { ok: false, error: name, message: expect.any(String), ...more },
];
const denied = (name, more = {}) => [
  200,
  { ok: true, ad: null, view_token: null, denied_reason: name, ...more },
];
const unbilled = (reason) => [200, { ok: true, billed: false, reason }];

/** Confirms an ad after something else has happened. */
const confirmAfter =
  (happen, changes = {}) =>
  async (market) => {
    const served = await market.bot.fetch();
    await happen(served, market);
    return served.confirm(changes);
  };
const confirmWith = (changes) => confirmAfter(() => {}, changes);

async function failsThrice(bot) {
  const visit = await bot.challenge();
  for (const answer of ['a', 'b', 'c']) await bot.request({ ...visit, answer });
  return visit;
}

const forged = (forge) => async (market) => {
  const served = await market.bot.fetch();
  return served.confirm({ view_token: await forge(served.view_token) });
};

// Each row: what happens, the bearer dialect's answer, and the body dialect's where it differs.
const ANSWERS = {
  'a missing field': [
    ({ bot }) => bot.request({ guild_name: undefined }),
    error(400, 'bad_request'),
  ],
  'a short bot id': [
    ({ bot }) => bot.request({ external_bot_id: '123' }),
    error(400, 'bad_request'),
  ],
  'a long event id': [
    ({ bot }) => bot.request({ event_id: 'x'.repeat(257) }),
    error(400, 'bad_request'),
  ],
  'broken JSON': [({ bot }) => bot.api.post('/v1/ads/request', '{"a'), error(400, 'bad_request')],
  'a huge body': [
    ({ bot }) => bot.request({ guild_name: 'x'.repeat(300_000) }),
    error(400, 'bad_request'),
  ],
  'no key': [
    ({ bot }) => world.api.as(undefined).post('/v1/ads/request', bot.visit()),
    error(401, 'missing_auth'),
  ],
  "a key that is no publisher's": [
    ({ bot, api }) => bot.call('ads/request', bot.visit(), api.key),
    error(401, 'invalid_key'),
    error(401, 'auth_failed'),
  ],
  'a suspended key': [
    confirmAfter((_, { bot }) => bot.change({ status: 'suspended' })),
    error(403, 'key_not_active'),
  ],
  'a token with a raised price': [
    forged((token) => {
      const claims = Buffer.from(JSON.stringify({ ...decodeJwt(token), price: 999_999 }));
      return token.replace(/\..*\./, `.${claims.toString('base64url')}.`);
    }),
    error(403, 'bad_signature'),
  ],
  "a change to the signature's spare bits": [
    forged((token) => token.slice(0, -1) + String.fromCharCode(token.at(-1).charCodeAt(0) + 1)),
    error(403, 'bad_signature'),
  ],
  'a token with alg none': [
    forged((token) => new UnsecuredJWT(decodeJwt(token)).encode()),
    error(403, 'bad_signature'),
  ],
  'a token signed with another key': [
    forged((token) =>
      new SignJWT(decodeJwt(token))
        .setProtectedHeader(decodeProtectedHeader(token))
        .sign(Buffer.alloc(32, 1)),
    ),
    error(403, 'bad_signature'),
  ],
  'a token that is none': [confirmWith({ view_token: 'nonsense' }), error(403, 'bad_signature')],
  "another publisher's token": [
    async ({ bot, language }) => {
      const thief = await Bot.open(world, language, bot.dialect);
      return thief.call('views/confirm', (await bot.fetch()).delivery);
    },
    error(403, 'token_identity_mismatch'),
  ],
  ...Object.fromEntries(
    ['external_bot_id', 'event_id', 'user_id', 'guild_id'].map((field) => [
      `a token of another ${field}`,
      [confirmWith({ [field]: OTHER_BOT }), error(403, 'token_identity_mismatch')],
    ]),
  ),
  'a confirm without user and guild': [
    confirmWith({ user_id: undefined, guild_id: undefined }),
    error(400, 'bad_request'),
    [200, expect.objectContaining({ billed: true })],
  ],
  'a flood of requests': [
    async ({ bot }) => (await times(200, () => bot.request())) && bot.request(),
    error(429, 'rate_limited', waits),
  ],
  'a captcha after three wrong answers': [
    async ({ bot }) => bot.call('captcha/start', await failsThrice(bot)),
    error(429, 'captcha_locked', { lockout_until_utc: expect.stringMatching(/^20.*Z$/) }),
  ],
  'the right answer after three wrong ones': [
    async ({ bot }) => bot.request(await failsThrice(bot)),
    error(429, 'captcha_locked', { lockout_until_utc: expect.any(String) }),
  ],
  'no captcha where one is required': [
    async ({ bot }) => (await bot.change({ captcha_required: true })) && bot.request(),
    denied('captcha_required'),
  ],
  'a wrong answer': [
    async ({ bot }) => bot.request({ ...(await bot.challenge()), answer: 'AAAAAA' }),
    denied('captcha_failed'),
  ],
  'a late answer': [
    async ({ bot }) => {
      const visit = await bot.challenge();
      world.clock.advance(60 * SECOND);
      return bot.request(visit);
    },
    denied('captcha_expired'),
  ],
  'a captcha that was used': [
    async ({ bot }) => {
      const visit = await bot.challenge();
      return (await bot.fetch(visit)) && bot.request(visit);
    },
    denied('captcha_already_used'),
  ],
  'a second ad within a minute': [
    async ({ bot }) => bot.request({ user_id: (await bot.fetch()).delivery.user_id }),
    denied('user_minute_cap', waits),
  ],
  'an eleventh ad in a day': [
    async ({ bot }) => {
      const user = { user_id: userId(world) };
      for (let ad = 0; ad < 10; ad += 1) {
        await bot.fetch(user);
        world.clock.advance(MINUTE);
      }
      return bot.request(user);
    },
    denied('user_daily_cap'),
  ],
  "a server's 101st ad in a minute": [
    async ({ bot }) => {
      const guild = { guild_id: OTHER_BOT };
      await times(100, () => bot.fetch(guild));
      return bot.request({ ...guild, external_bot_id: OTHER_BOT });
    },
    denied('guild_minute_cap', waits),
  ],
  "a key's 101st request in a minute": [
    async ({ bot }) => (await times(100, () => bot.fetch())) && bot.request(),
    denied('partner_minute_cap', waits),
  ],
  'serving that is switched off': [
    async ({ bot }) => (await bot.change({ serving_enabled: false })) && bot.request(),
    denied('ads_disabled'),
    denied('no_ads'),
  ],
  'a language without ads': [({ bot }) => bot.request({ language: 'aa' }), denied('no_ads')],
  'a failed send': [
    confirmWith({ display_status: 'failed', message_id: null }),
    unbilled('not_sent'),
  ],
  'a failed send, reported late': [
    confirmAfter(() => world.clock.advance(3 * MINUTE), { display_status: 'failed' }),
    unbilled('not_sent'),
  ],
  'no message id': [confirmWith({ message_id: undefined }), unbilled('missing_message_id')],
  'a late confirm': [
    confirmAfter(() => world.clock.advance(121 * SECOND)),
    unbilled('token_expired'),
  ],
  'a spent token under another event': [
    confirmAfter((served) => served.confirm(), { event_id: 'another' }),
    unbilled('token_used'),
  ],
  'a token whose send had failed': [
    confirmAfter((served) => served.confirm({ display_status: 'failed' })),
    unbilled('token_used'),
  ],
  'a repeat, however late': [
    confirmAfter(async (served) => (await served.confirm()) && world.clock.advance(10 * MINUTE)),
    unbilled('already_confirmed'),
  ],
  'a second token of one event': [
    confirmAfter(({ delivery }, { bot }) => bot.show({ event_id: delivery.event_id })),
    unbilled('already_confirmed'),
  ],
  'a campaign paused meanwhile': [
    confirmAfter((_, { api, path }) => api.ok('POST', `${path}/pause`)),
    unbilled('ad_unavailable'),
  ],
  'an account of 29 days': [
    async ({ bot }) => (await bot.fetch({ user_id: userId(world, 29 * DAY) })).confirm(),
    unbilled('account_too_new'),
  ],
  'credit spent meanwhile': [
    confirmAfter((_, { bot }) => times(3, () => bot.show())),
    unbilled('advertiser_insufficient_funds'),
    unbilled('advertiser_insufficient_credits'),
  ],
};

describe.each(['bearer', 'body'])('with the key in the %s', (dialect) => {
  test.each(Object.entries(ANSWERS))('%s', async (_, [provoke, inBearer, inBody = inBearer]) => {
    const { status, body } = await provoke(await openMarket(world, { dialect, credit: 3000 }));
    expect([status, body]).toEqual(dialect === 'bearer' ? inBearer : inBody);
  });

  test('a view is served, confirmed and split 35 to 65', async () => {
    const market = await openMarket(world, { dialect, publisher: { captcha_required: true } });
    const visit = await market.bot.challenge({ user_id: userId(world, 30 * DAY) });
    const before = await world.api.ok('GET', '/v1/ads/ledger/verification');
    const shown = await market.bot.show({ ...visit, answer: ' k7m w4a' });

    expect(shown.expires_in_seconds).toBe(120);
    expect(shown.ad).toEqual({
      ad_id: market.campaign.id,
      banner_url: 'https://shop.example/banner.png',
      button_name: 'See the lamps',
      click_url: expect.stringMatching(`^${world.url}/c/[\\w-]+$`),
      embed_color: '#5865F2',
      target_type: 'views',
    });
    expect(shown.result).toEqual({
      ok: true,
      billed: true,
      ad_id: market.campaign.id,
      auto_paused: false,
      daily_cap_reached: false,
    });
    expect([await market.credit(), await market.bot.earned()]).toEqual([999_000, 350]);
    expect(await world.api.ok('GET', '/v1/ads/ledger/verification')).toMatchObject({
      postings: before.postings + 1,
      platform_micros: before.platform_micros + 650,
    });
  });
});

test('member data earns 45%, rounded down, and price and share are fixed at the request', async () => {
  const { bot, api, path } = await openMarket(world, { bid_micros: 999 });
  const memberData = { member_data_provided: true, user_roles: [], is_booster: false };
  const [rich, plain] = [await bot.fetch(memberData), await bot.fetch()];
  await api.ok('PATCH', path, { bid_micros: 5000 });
  await rich.confirm();
  expect(await bot.earned()).toBe(449);
  await plain.confirm(memberData);
  expect(await bot.earned()).toBe(449 + 349);
  await bot.show({ member_data_provided: true });
  expect(await bot.earned()).toBe(449 + 349 + 1750);
});

test('a token names its deal, and survives a change of signing key and a restart', async () => {
  const { bot, campaign } = await openMarket(world);
  world.clock.advance(2 * HOUR - (world.clock.millis() % HOUR) - 30 * SECOND);
  const early = await bot.fetch();
  world.clock.advance(MINUTE);
  const late = await bot.fetch();

  const { event_id: event, user_id: user, guild_id: guild } = early.delivery;
  const claims = decodeJwt(early.view_token);
  expect(claims).toMatchObject({ key: bot.id, bot: BOT, event, user, guild, ad: campaign.id });
  expect(claims).toMatchObject({ price: 1000, share: 35, exp: claims.iat + 120 });
  const [first, second] = [early, late].map(({ view_token }) => decodeProtectedHeader(view_token));
  expect(first.kid).not.toBe(second.kid);
  await world.restart();
  expect((await early.confirm()).body.billed).toBe(true);
});

test('a captcha is a PNG for one key and one user, and its lock ends after ten minutes', async () => {
  const { bot, language } = await openMarket(world, { dialect: 'body' });
  const { body } = await bot.call('captcha/start', bot.visit());
  expect(body).toMatchObject({ ok: true, expires_in_seconds: 60 });
  expect(body.captcha_token).toMatch(/^[\da-f]{48}$/);
  expect(body.challenge_text).toMatch(/^data:image\/png;base64,iVBORw0KGgo/);
  expect(body.prompt_text).not.toMatch(/answer/i);

  const visit = await bot.challenge();
  const stranger = await Bot.open(world, language, 'body');
  expect((await stranger.request(visit)).body.ad).toBeNull();
  expect((await bot.request({ ...visit, user_id: userId(world) })).body.ad).toBeNull();
  await bot.request({ ...visit, answer: 'wrong' });
  expect((await bot.request(visit)).body.ad).not.toBeNull();

  const guessed = await bot.challenge();
  const guesses = await times(8, (n) => bot.request({ ...guessed, answer: `guess${n}` }));
  expect(guesses.filter(({ status }) => status === 200)).toHaveLength(3);
  world.clock.advance(9 * MINUTE);
  expect((await bot.call('captcha/start', guessed)).status).toBe(429);
  expect((await stranger.call('captcha/start', guessed)).status).toBe(200);
  world.clock.advance(MINUTE);
  expect((await bot.call('captcha/start', guessed)).status).toBe(200);
});

test('captchas are limited by the rate tier too', async () => {
  const { bot } = await openMarket(world);
  const replies = await times(101, () => bot.call('captcha/start', bot.visit()));
  expect(replies.filter(({ body }) => body.error === 'rate_limited')).toHaveLength(1);
});

test("a user's caps hold for requests sent together, for each key, and end at midnight", async () => {
  const { bot, language } = await openMarket(world);
  const user = { user_id: userId(world) };
  const replies = await times(20, () => bot.request(user));
  expect(replies.filter(({ body }) => body.ad)).toHaveLength(1);
  await (await Bot.open(world, language)).fetch(user);

  for (let ad = 1; ad < 10; ad += 1) {
    world.clock.advance(MINUTE);
    await bot.fetch(user);
  }
  world.clock.advance(DAY - (world.clock.millis() % DAY) - MINUTE);
  expect((await bot.request(user)).body.denied_reason).toBe('user_daily_cap');
  world.clock.advance(MINUTE);
  expect((await bot.request(user)).body.ad).not.toBeNull();
});

test('a house ad fills in, has no token, counts toward the caps and costs nothing', async () => {
  const { bot, draft, language } = await openMarket(world, { approved: false });
  const { target_type, bid_micros, ...ad } = draft;
  const house = await world.api.ok('POST', '/v1/house-ads', ad);
  const visit = bot.visit({ language: `${language}-XX` });

  const { body } = await bot.request(visit);
  expect(body).toMatchObject({ ok: true, ad: { ad_id: house.id }, view_token: null });
  expect((await press(world, body.ad.click_url)).headers.get('location')).toBe(SHOP);
  expect((await bot.request(visit)).body.denied_reason).toBe('user_minute_cap');
  expect(await bot.read()).toMatchObject({ balance_micros: 0, recent_clicks: 0 });

  await world.api.ok('DELETE', `/v1/house-ads/${house.id}`);
  expect((await bot.request()).body.denied_reason).toBe('no_ads');
});

test('clicks raise the tier for 30 days, and bots multiply it for a day, up to a limit', async () => {
  const { bot } = await openMarket(world);
  await times(50, async () => press(world, (await bot.show()).ad.click_url));
  expect(await bot.read()).toMatchObject({ rate_tier: 'standard', requests_per_minute: 250 });

  await times(40, (n) => bot.fetch({ external_bot_id: `999999999999999999${10 + n}` }));
  expect(await bot.read()).toMatchObject({ bot_count: 5, requests_per_minute: 1250 });
  expect(await times(120, () => bot.fetch())).toHaveLength(120);

  await world.pass(DAY + MINUTE);
  expect(await bot.read()).toMatchObject({ bot_count: 1, requests_per_minute: 250 });
  await world.pass(29 * DAY);
  expect(await bot.read()).toMatchObject({ rate_tier: 'probation', requests_per_minute: 100 });
});
