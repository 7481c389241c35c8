import { PermissionFlagsBits } from 'discord-api-types/v10';
import { describe, expect, test } from 'vitest';
import { DAY, HOUR } from '../../src/platform/index.js';
import { Api } from '../harness/api.js';
import { useBillingWorld } from '../harness/billing.js';
import { until } from '../harness/until.js';
import { OPERATOR_KEY, World } from '../harness/world.js';

const world = useBillingWorld();

/** Two guilds, with alice in both. */
async function twoGuilds() {
  const first = await world.guild(['alice', 'bob'], { name: 'First *one*' });
  const second = await world.guild([], { name: 'Second' });
  second.alice = second.addMember(first.alice.user);
  return [first, second];
}
const tiers = (guilds) => Promise.all(guilds.map(world.tier));

describe('seats', () => {
  test('are activated best first, shown, moved and freed', async () => {
    const [first, second] = await twoGuilds();
    const { alice, bob } = first;
    expect((await alice.runs('/premium activate')).text).toContain('You hold no seat');
    await world.grant({ tier: 'starter', user_id: alice.id });
    const pro = await world.grant({ tier: 'pro', user_id: alice.id });

    expect((await alice.runs('/premium activate')).text).toContain('This server has Pro');
    expect((await alice.runs('/premium activate')).text).toContain('already active');
    const { text } = await alice.runs('/premium status');
    expect(text).toContain('2 held, 1 in use, 1 free');
    expect(text).toContain('in First \\*one\\*');
    expect((await bob.runs('/premium status')).text).toContain(`Pro, activated by <@${alice.id}>`);

    expect(await second.alice.types('/premium activate', 'seat', 'pro')).toMatchObject([
      { value: pro.id },
    ]);
    await second.alice.runs('/premium activate', { seat: pro.id });
    expect(await tiers([first, second])).toEqual(['none', 'pro']);
    await alice.runs('/premium deactivate', { seat: pro.id });
    expect(await world.tier(second)).toBe('none');
  });

  test('give a server the best tier among them, until each ends', async () => {
    const guild = await world.guild();
    const starter = await world.grant({ tier: 'starter', guild_id: guild.id });
    const ends_at = world.clock.after(DAY).toISOString();
    await world.grant({ tier: 'enterprise', guild_id: guild.id, user_id: guild.bob.id, ends_at });
    expect(await guild.api.ok('GET', 'license')).toMatchObject({
      tier: 'enterprise',
      seats: [{ tier: 'enterprise', user_id: guild.bob.id, ends_at }, { id: starter.id }],
    });

    await world.pass(DAY);
    expect(await world.tier(guild)).toBe('starter');
    await world.api.ok('DELETE', `/v1/seats/${starter.id}`);
    expect(await world.tier(guild)).toBe('none');
    const events = await world.sql(
      `select data->>'tier' as tier from events where guild_id = $1 and type = 'license.changed' order by id`,
      [guild.id],
    );
    expect(events.map(({ tier }) => tier)).toEqual(['starter', 'enterprise', 'starter', 'none']);
  });

  test('land in exactly one of two servers that activate at once', async () => {
    const guilds = await twoGuilds();
    const seat = await world.grant({ tier: 'pro', user_id: guilds[0].alice.id });
    const path = `license/seats/${seat.id}`;

    for (let round = 0; round < 5; round += 1) {
      const replies = await Promise.all(guilds.map(({ api }) => api.put(path)));
      expect(replies.map(({ status }) => status).sort()).toEqual([200, 409]);
      expect(await tiers(guilds)).toEqual(
        replies.map(({ status }) => (status === 200 ? 'pro' : 'none')),
      );
      await guilds[replies.findIndex(({ status }) => status === 200)].api.ok('DELETE', path);
    }
    const replies = await Promise.all(guilds.map(({ alice }) => alice.runs('/premium activate')));
    expect(replies.filter(({ text }) => text.includes('Seat activated'))).toHaveLength(1);
    await Promise.all(guilds.map(({ api }) => api.ok('PUT', path, { move: true })));
    expect((await tiers(guilds)).sort()).toEqual(['none', 'pro']);
  });

  test("cannot be granted or taken by a server's admin", async () => {
    const guild = await world.guild();
    await world.grant({ tier: 'starter', guild_id: guild.id });
    const seat = await world.grant({ tier: 'enterprise', user_id: guild.alice.id });
    const { key } = await guild.api.ok('POST', 'api-keys', { name: 'all', scopes: ['*'] });
    const admin = guild.api.as(key);

    const replies = [
      await admin.post('/v1/seats', { tier: 'pro', guild_id: guild.id }),
      await admin.get('/v1/seats'),
      await admin.patch(`/v1/seats/${seat.id}`, { user_id: guild.owner.id }),
      await admin.post(`/v1/seats/${seat.id}/portal-links`),
      await admin.put(`license/seats/${seat.id}`),
      await admin.patch('settings/licensing', { tier: 'pro' }),
    ];
    expect(replies.map(({ status }) => status)).toEqual([403, 403, 403, 403, 403, 404]);
    expect((await guild.owner.runs('/premium activate', { seat: seat.id })).text).toContain(
      'no such seat',
    );
    expect((await admin.ok('GET', 'license')).tier).toBe('starter');
  });

  test('are not granted to nobody, or for the past', async () => {
    const past = { tier: 'pro', user_id: '1', ends_at: '2020-01-01T00:00:00Z' };
    expect((await world.api.post('/v1/seats', past)).body.detail).toContain('ends_at');
    expect((await world.api.post('/v1/seats', { tier: 'pro' })).body.detail).toContain('user_id');
  });
});

describe('a lapse', () => {
  test('locks commands, buttons, routes and earning, and a renewal finds everything as it was', async () => {
    const guild = await world.guild();
    const { alice } = guild;
    const subscription = await world.subscribe(guild, alice, 'starter');
    await world.tier(guild);
    await world.configure(guild, 'general', { embed_footer: 'Our club' });
    for (let count = 0; count < 11; count += 1) await world.credit(alice, '1');
    await world.chat([alice, 2]);
    const history = await alice.runs('/points transactions');
    expect(history.text).toContain('Our club');

    world.stripe.subscriptions.update(subscription, { status: 'unpaid' });
    expect(await world.tier(guild)).toBe('none');
    const { text } = await alice.runs('/points balance');
    expect(text).toMatch(/Starter tier.*\/premium buy/);
    expect(text).not.toContain('Our club');
    expect((await alice.presses(history, /Next|▶|›/)).text).toContain('Starter tier');
    expect(await guild.api.get(`wallets/${alice.id}`)).toMatchObject({
      status: 402,
      body: { code: 'tier_required', required_tier: 'starter' },
    });
    await world.chat([alice, 3]);

    world.stripe.subscriptions.renew(subscription);
    expect(await world.tier(guild)).toBe('starter');
    expect([await world.balance(alice), await world.voltage(alice)]).toEqual(['11.00', 20]);
    expect((await alice.runs('/points balance')).text).toContain('Our club');
  });

  test('reaches another process, whose cache would hold for minutes', async () => {
    const guild = await world.guild();
    const seat = await world.grant({ tier: 'pro', guild_id: guild.id });
    const other = Object.assign(new World({ env: world.options.env }), {
      database: world.database,
      discord: world.discord,
      clock: world.clock,
      settle: () => undefined,
    });
    await other.start({ GALVAN_ROLES: 'api' });
    try {
      const tier = async () =>
        (await new Api(other, OPERATOR_KEY).of(guild).ok('GET', 'license')).tier;
      expect(await tier()).toBe('pro');
      await world.api.ok('DELETE', `/v1/seats/${seat.id}`);
      await until('the other process to lock', async () => (await tier()) === 'none');
    } finally {
      await other.stop();
    }
  });
});

describe('white label', () => {
  const png = Buffer.from('89504e470d0a1a0a0000', 'hex');
  const uri = `data:image/png;base64,${png.toString('base64')}`;

  test("changes the bot's profile in that server, takes it off in a lapse and puts it back", async () => {
    const guild = await world.guild();
    const { owner, bot } = guild;
    expect((await owner.runs('/branding set', { nickname: 'Sparky' })).text).toContain(
      'Enterprise tier',
    );
    const seat = await world.grant({ tier: 'enterprise', guild_id: guild.id });
    await owner.runs('/branding set', {
      nickname: 'Sparky',
      avatar: world.discord.cdn.upload('a.png', png),
    });
    await guild.api.ok('PATCH', 'branding', { banner: uri, bio: 'Hello' });
    await world.settle();
    const shown = ['Sparky', { avatar: uri, banner: uri, bio: 'Hello' }];
    expect([bot.nick, bot.profile]).toEqual(shown);

    await world.api.ok('DELETE', `/v1/seats/${seat.id}`);
    await world.settle();
    expect([bot.nick, bot.profile]).toEqual([null, { avatar: null, banner: null, bio: null }]);
    await world.grant({ tier: 'enterprise', guild_id: guild.id });
    await world.settle();
    expect([bot.nick, bot.profile]).toEqual(shown);
    await owner.runs('/branding reset');
    await world.settle();
    expect(bot.nick).toBeNull();
  });

  test('refuses what is no picture, and tells admins of a missing permission', async () => {
    const guild = await world.guild();
    await world.grant({ tier: 'enterprise', guild_id: guild.id });
    const set = async (data) =>
      (await guild.owner.runs('/branding set', { avatar: world.discord.cdn.upload('a.png', data) }))
        .text;
    expect(await set(Buffer.from('<svg>'))).toContain('PNG, JPEG or GIF');
    expect(await set(Buffer.alloc(3_000_000))).toContain('2 MiB at most');

    guild.roles.get(guild.id).permissions &= ~PermissionFlagsBits.ChangeNickname;
    await guild.api.ok('PATCH', 'branding', { nickname: 'Sparky' });
    await world.settle();
    expect((await guild.api.ok('GET', 'problems')).data).toMatchObject([
      { code: 'profile_refused', fix: expect.stringContaining('Change Nickname') },
    ]);
  });

  test('follows a change of the default tier, which a lower seat does not undercut', async () => {
    const guild = await world.guild();
    await world.restart({ GALVAN_DEFAULT_TIER: 'enterprise' });
    await world.grant({ tier: 'starter', guild_id: guild.id });
    await guild.api.ok('PATCH', 'branding', { nickname: 'Sparky' });
    await world.settle();
    expect(guild.bot.nick).toBe('Sparky');
    await world.restart();
    await world.pass(HOUR);
    expect(guild.bot.nick).toBeNull();
  });
});
