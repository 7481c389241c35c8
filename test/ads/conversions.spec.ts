import { describe, expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../src/platform/index.js';
import { expectBalancedBook, openMarket, press, SHOP, times, userId } from '../harness/ads.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

describe('a click', () => {
  test('bills once, and only after a confirmed view', async () => {
    const { bot, credit } = await openMarket(world, { target_type: 'clicks' });
    const { ad, confirm } = await bot.fetch();
    expect((await press(world, ad.click_url)).headers.get('location')).toBe(SHOP);
    expect((await confirm()).body).toEqual({ ok: true, billed: false, reason: 'awaiting_action' });
    expect(await credit()).toBe(1_000_000);

    const replies = await times(12, () => press(world, `${ad.click_url}?to=https://evil.example`));
    expect(
      new Set(replies.map((reply) => `${reply.status} ${reply.headers.get('location')}`)),
    ).toEqual(new Set([`302 ${SHOP}`]));
    expect([await credit(), await bot.earned()]).toEqual([999_000, 350]);
  });

  test.each([
    [{}, 'HEAD'],
    [{ 'user-agent': 'Mozilla/5.0 (compatible; Discordbot/2.0; +https://discordapp.com)' }, 'GET'],
    [{ 'user-agent': 'facebookexternalhit/1.1' }, 'GET'],
    [{ 'sec-purpose': 'prefetch;prerender' }, 'GET'],
    [{ purpose: 'prefetch' }, 'GET'],
  ])('by %j %s is redirected, and leaves the real one to be billed', async (headers, method) => {
    const { bot } = await openMarket(world, { target_type: 'clicks' });
    const { ad } = await bot.show();
    const reply = await press(world, ad.click_url, headers, method);
    expect([reply.status, reply.headers.get('location'), await bot.earned()]).toEqual([
      302,
      SHOP,
      0,
    ]);
    await press(world, ad.click_url, { 'user-agent': 'Mozilla/5.0 (Android 13; CUBOT X70)' });
    expect(await bot.earned()).toBe(350);
  });

  test('is free on a new account, a paused campaign, an empty one, or after a day', async () => {
    const { bot, api, path } = await openMarket(world, { target_type: 'clicks', credit: 1000 });
    const young = await bot.show({ user_id: userId(world, DAY) });
    const [paused, late] = await times(2, () => bot.show());
    await press(world, young.ad.click_url);
    await api.ok('POST', `${path}/pause`);
    await press(world, paused.ad.click_url);
    await api.ok('POST', `${path}/resume`);
    world.clock.advance(DAY);
    expect((await press(world, late.ad.click_url)).status).toBe(302);
    expect(await bot.earned()).toBe(0);

    const racing = await times(5, () => bot.show());
    await Promise.all(racing.map(({ ad }) => press(world, ad.click_url)));
    expect(await bot.earned()).toBe(350);
  });

  test('on an altered link leads nowhere', async () => {
    const { ad } = await (await openMarket(world)).bot.show();
    const altered = ad.click_url.replace(/\/c\/./, '/c/A');
    for (const url of [altered, `${world.url}/j/%3Cscript%3E`]) {
      const reply = await press(world, url);
      expect([reply.status, reply.type, reply.headers.get('location')]).toEqual([
        404,
        'text/html',
        null,
      ]);
    }
  });
});

describe('a join', () => {
  const INVITE = 'https://discord.gg/lamps';
  const stays = { target_type: 'stays', stay_seconds: 3600 };

  async function joinMarket(fields = {}) {
    const guild = await world.guild([]);
    const joins = { target_type: 'joins', target_guild_id: guild.id, destination_url: INVITE };
    const market = await openMarket(world, { ...joins, ...fields });
    const clicks = async (user) => {
      const { ad } = await market.bot.show({ user_id: user.id });
      const reply = await press(world, ad.join_url ?? ad.click_url);
      expect(reply.headers.get('location')).toBe(INVITE);
      return ad;
    };
    const earned = () => world.settle().then(() => market.bot.earned());
    return { ...market, guild, clicks, earned };
  }
  const newUser = () => world.discord.addUser('visitor', { id: userId(world) });

  test.each([
    ['bearer', { click_url: /\/c\//, join_url: /\/j\// }],
    ['body', { click_url: /\/j\// }],
  ])('is billed once when the gateway sees it, with the key in the %s', async (dialect, links) => {
    const { guild, clicks, earned } = await joinMarket({ dialect });
    const user = newUser();
    const ad = await clicks(user);
    for (const [field, pattern] of Object.entries(links)) expect(ad[field]).toMatch(pattern);
    world.clock.advance(MINUTE);
    await clicks(user);
    expect(await earned()).toBe(0);

    const member = guild.addMember(user);
    expect(await earned()).toBe(350);
    member.leaves();
    world.clock.advance(MINUTE);
    await clicks(user);
    guild.addMember(user);
    expect(await earned()).toBe(350);
  });

  test('pays nothing for a member, a former member, no click, a stale click or another server', async () => {
    const { guild, bot, clicks, earned } = await joinMarket();
    const [member, former, unclicked, slow, astray] = Array.from({ length: 5 }, newUser);
    const present = guild.addMember(member);
    guild.addMember(former).leaves();
    await world.settle();

    for (const user of [member, former, slow, astray]) await clicks(user);
    await bot.show({ user_id: unclicked.id });
    present.leaves();
    for (const user of [member, former, unclicked]) guild.addMember(user);
    (await world.guild([])).addMember(astray);
    await world.pass(DAY + MINUTE);
    guild.addMember(slow);
    expect(await earned()).toBe(0);
  });

  test('that must last pays when its time is up, through a restart and a pause', async () => {
    const { guild, clicks, earned, api, path } = await joinMarket(stays);
    const [loyal, fickle, back] = Array.from({ length: 3 }, newUser);
    for (const user of [loyal, fickle, back]) await clicks(user);
    const [, ...leavers] = [loyal, fickle, back].map((user) => guild.addMember(user));
    await world.pass(55 * MINUTE);
    for (const member of leavers) member.leaves();
    guild.addMember(back);
    expect(await earned()).toBe(0);

    await api.ok('POST', `${path}/pause`);
    await world.restart();
    await world.pass(HOUR);
    expect(await earned()).toBe(350);
    await expectBalancedBook(world);
  });

  test('that must last pays nothing if the gateway missed the leave', async () => {
    const { guild, clicks, earned } = await joinMarket(stays);
    const user = newUser();
    await clicks(user);
    guild.addMember(user);
    await world.settle();
    guild.members.delete(user.id);
    await world.pass(2 * HOUR);
    expect(await earned()).toBe(0);
  });

  test('cannot be advertised unless the bot is in the server', async () => {
    const { guild, bot, approve, read } = await joinMarket({ approved: false });
    guild.removesBot();
    await world.settle();
    expect((await approve()).body.code).toBe('bot_not_in_guild');
    guild.invitesBot();
    await world.settle();
    await approve();
    await bot.show();

    guild.removesBot();
    await world.settle();
    expect((await read()).status).toBe('bot_not_in_guild');
    expect((await bot.request()).body.denied_reason).toBe('no_ads');
    guild.invitesBot();
    await world.settle();
    expect((await bot.request()).body.ad).not.toBeNull();
  });
});

describe('a survey', () => {
  const questions = [
    { prompt: 'Which <b>lamp</b>?', type: 'single_choice', options: ['Desk', '"Floor"'] },
    { prompt: 'Rooms?', type: 'multiple_choice', options: ['Hall', 'Den'], required: false },
    { prompt: 'Why?', type: 'text' },
  ];
  const surveyMarket = () => openMarket(world, { target_type: 'surveys', questions });

  async function pageOf({ ad }) {
    const url = (await press(world, ad.click_url)).headers.get('location');
    const send = (form) =>
      world.api
        .as(undefined)
        .post(new URL(url).pathname, form, { 'content-type': 'application/x-www-form-urlencoded' });
    return { ...(await press(world, url)), send };
  }
  const FILLED = 'revision=1&q0=1&q1=0&q1=1&q2=%3DSUM(A1)';

  test('is billed once on completion, and its answers can be exported', async () => {
    const { bot, api, path } = await surveyMarket();
    const shown = await bot.show();
    const page = await pageOf(shown);
    expect(page.body).toContain('Which &lt;b&gt;lamp');

    const faulty = await page.send('revision=1&q0=7&q2=%3C/textarea%3EBright');
    expect([faulty.status, await bot.earned()]).toEqual([400, 0]);
    expect(faulty.body).toMatch(/Pick from the answers.*&lt;\/textarea&gt;Bright/s);
    expect((await page.send('revision=1&q0=0')).body).toContain('This needs an answer');

    for (const { body } of await times(5, () => page.send(FILLED)))
      expect(body).toContain('Thank you');
    world.clock.advance(MINUTE);
    await (await pageOf(await bot.show({ user_id: shown.delivery.user_id }))).send(FILLED);
    expect(await bot.earned()).toBe(350);

    const { data } = await api.ok('GET', `${path}/responses`);
    expect(data.map(({ answers }) => answers.map(({ values }) => values))).toEqual([
      [['"Floor"'], ['Hall', 'Den'], ['=SUM(A1)']],
    ]);
    const rows = (await api.get(`${path}/responses.csv`)).body.trim().split('\r\n');
    expect(rows).toHaveLength(5);
    expect(rows[4]).toMatch(/,Why\?,'=SUM\(A1\)$/);

    await world.api.ok('POST', '/v1/ads/voids', { ids: [data[0].id], reason: 'Invented' });
    expect((await api.ok('GET', `${path}/responses`)).data).toEqual([]);
  });

  test('takes no answers without a confirmed view, in review, or to older questions', async () => {
    const { bot, api, path, approve } = await surveyMarket();
    const unconfirmed = await pageOf(await bot.fetch());
    expect([unconfirmed.status, (await unconfirmed.send(FILLED)).status]).toEqual([410, 410]);

    const page = await pageOf(await bot.show());
    await api.ok('PATCH', path, { questions: [{ prompt: 'Unreviewed', type: 'text' }] });
    expect((await page.send(FILLED)).body).toContain('This survey is closed');
    await approve();
    expect((await page.send(FILLED)).status).toBe(409);
    expect(await bot.earned()).toBe(0);
  });
});
