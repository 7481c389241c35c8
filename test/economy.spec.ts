import { createHash } from 'node:crypto';
import { afterAll, describe, expect, test } from 'vitest';
import { DAY, HOUR, MINUTE, Retention, Scopes, SECOND } from '../src/platform/index.js';
import { XStandIn } from '../src/sandbox/x/stand-in.js';
import {
  balances,
  eventsOf,
  expectSettledBook,
  guildWith,
  posted,
  times,
} from './harness/economy.js';
import { useBrowser } from './harness/browser.js';
import { useWorld } from './harness/world.js';

const x = new XStandIn();
await x.start();
afterAll(() => x.server.close());

const world = useWorld({ env: { ...x.environment, GALVAN_DEFAULT_TIER: 'starter' } });
const said = async (reply) => (await reply).text;
const idIn = ({ text }) => /`(\d+)`/.exec(text)[1];
const ban = (person) =>
  person.guild.api.ok('POST', 'rewards/bans', { user_id: person.id, reason: 'Cheating' });

describe('claims', () => {
  test("the daily claim pays once for a double click, and again after the guild's midnight", async () => {
    const guild = await world.guild();
    const { owner, alice } = guild;
    await world.configure(guild, 'general', { time_zone: 'Asia/Tokyo' });
    await owner.runs('/economy claimpanel', { daily: '25' });
    const panel = await posted(world, guild, '25.00 points');
    expect(panel.buttons).toEqual(['Claim daily points']);

    const replies = await Promise.all(
      times(2, () => said(alice.presses(panel, 'Claim daily points'))),
    );
    expect(replies.filter((text) => text.includes('You claimed 25.00'))).toHaveLength(1);
    const [{ claim }] = await eventsOf(world, guild, 'claim.paid');
    expect(claim.next_claim_at).toBe('2027-01-06T15:00:00.000Z');
    await world.pass(new Date('2027-01-06T14:58:00Z'));
    expect(await said(alice.runs('/claim daily'))).toContain('You can claim again in 1 minute');
    await world.pass(2 * MINUTE);
    await alice.runs('/claim daily');
    expect(await world.balance(alice)).toBe('50.00');
  });

  test('the weekly claim pays the best role only, and a better role brings no second one', async () => {
    const guild = await world.guild();
    const { owner, alice, bob } = guild;
    const [vip, regular] = [guild.addRole('VIP'), guild.addRole('Regular')];
    await world.settle();
    expect(await said(owner.runs('/economy claimpanel', { role_claims: 'VIP:100' }))).toContain(
      'must be like @VIP:3',
    );
    await owner.runs('/economy claimpanel', {
      role_claims: `<@&${regular.id}>:50, <@&${vip.id}> :100`,
    });
    expect(await said(bob.runs('/claim weekly'))).toContain('None of your roles');
    alice.gains(regular);
    await alice.presses(await posted(world, guild, 'Weekly'), 'Claim weekly points');
    alice.gains(vip);
    expect(await said(alice.runs('/claim weekly'))).toContain('Already claimed');
    await world.pass(new Date('2027-01-11T00:00:00Z'));
    expect(await said(alice.runs('/claim weekly'))).toContain('You claimed 100.00');
    expect(await world.balance(alice)).toBe('150.00');
  });

  test('role points add up, each on its own interval', async () => {
    const guild = await world.guild();
    const { owner, alice } = guild;
    const [vip, regular] = [guild.addRole('VIP'), guild.addRole('Regular')];
    alice.gains(vip);
    alice.gains(regular);
    await world.settle();
    await owner.runs('/economy rolepoints set', { role: vip, points: '100' });
    await owner.runs('/economy rolepoints set', { role: regular, points: '5', interval: 60 });
    expect(await said(alice.runs('/claim role'))).toContain('You claimed 105.00');
    await world.pass(HOUR);
    expect(await said(alice.runs('/claim role'))).toContain('You claimed 5.00');

    await owner.runs('/economy rolepoints toggle', { role: regular, enabled: false });
    expect(await said(owner.runs('/economy rolepoints list'))).toContain(
      '5.00 points every 1 hour · off',
    );
    await world.pass(HOUR);
    expect(await said(alice.runs('/claim role'))).toContain('Already claimed');
    await owner.runs('/economy rolepoints remove', { role: vip });
    await guild.api.ok('PUT', `claims/role-points/${regular.id}`, { amount: '7' });
    expect(await guild.api.ok('POST', 'claims', { user_id: alice.id, kind: 'role' })).toMatchObject(
      { amount: '7.00', role_ids: [regular.id] },
    );
  });

  test("a reaction pays once, on someone else's fresh message in a chosen channel", async () => {
    const guild = await world.guild(['alice', 'bob', 'carol', 'dave']);
    const { owner, alice, bob, carol, dave } = guild;
    const news = guild.addChannel('news');
    await world.settle();
    await ban(dave);
    await owner.runs('/economy reactions', { channel: news });
    expect(await said(owner.runs('/economy reactions'))).toContain(`<#${news.id}>`);
    const post = bob.says('Big news', news);
    for (const person of [alice, bob, dave]) person.reacts(post);
    alice.reacts(post, '🎉');
    carol.reacts(bob.says('Elsewhere'));
    await world.pass(10 * SECOND);
    alice.unreacts(post);
    alice.reacts(post);
    await world.pass(30 * MINUTE);
    carol.reacts(post);
    await owner.runs('/economy reactions', { channel: news, enable: false });
    carol.reacts(bob.says('Too late', news));
    await world.pass(10 * SECOND);
    expect(await balances(world, [alice, bob, carol, dave])).toEqual([
      '1.00',
      '0.00',
      '0.00',
      '0.00',
    ]);
  });
});

describe('raffles', () => {
  const start = async (guild, options = {}) => {
    const reply = await guild.owner.runs('/raffle create', {
      name: 'Prize',
      points: '10',
      winners: 1,
      duration: '2',
      ...options,
    });
    return [idIn(reply), await posted(world, guild, `Raffle ID: ${idIn(reply)}`)];
  };

  test('members enter, the time runs out, and anyone can repeat the draw', async () => {
    const guild = await guildWith(world, '100', ['alice', 'bob', 'carol', 'dave']);
    const { owner, alice, bob, carol, dave } = guild;
    const [member, vip] = [guild.addRole('Member'), guild.addRole('VIP')];
    for (const person of [alice, bob, carol]) person.gains(member);
    bob.gains(vip);
    await world.settle();
    const [id, panel] = await start(guild, {
      points: '10.01',
      winners: 2,
      required_role: member,
      role_multipliers: `<@&${vip.id}>:3,<@&${member.id}>:2`,
      description: '**Big** @everyone',
    });
    const promised = /`([0-9a-f]{64})`/.exec(panel.text)[1];
    expect([panel.text.includes('\\*\\*Big'), panel.pings]).toEqual([true, []]);

    expect(await said(alice.presses(panel, 'My Entry'))).toContain('No entry');
    await Promise.all(times(2, () => alice.presses(panel, 'Enter Raffle')));
    for (const person of [bob, carol]) await person.presses(panel, 'Enter Raffle');
    expect(await said(dave.presses(panel, 'Enter Raffle'))).toContain('with the role Member');
    expect(await said(bob.presses(panel, 'My Entry'))).toContain('multiplier ×3');
    expect(await said(owner.runs('/raffle entries', { raffle_id: id }))).toContain(
      `3 members · 7 tickets · 30.03 points**\n<@${bob.id}>`,
    );
    expect((await guild.api.ok('GET', `raffles/${id}`)).seed).toBeNull();
    expect((await guild.api.get(`raffles/${id}/draw`)).body.code).toBe('not_drawn');

    await world.pass(2 * HOUR);
    const proof = JSON.parse((await dave.presses(panel, 'Check the draw')).files[0].data);
    const sha256 = (text) => createHash('sha256').update(text).digest('hex');
    expect(sha256(proof.seed)).toBe(promised);
    let line = [alice, alice, bob, bob, bob, carol, carol];
    const winners = [1, 2].map((round) => {
      const winner =
        line[Number(BigInt(`0x${sha256(`${proof.seed}:${round}`)}`) % BigInt(line.length))];
      line = line.filter((person) => person !== winner);
      return winner;
    });
    expect(proof.tickets).toEqual([2, 3, 2]);
    expect((await posted(world, guild, 'Prize has ended')).pings).toEqual(
      winners.map(({ id }) => id),
    );
    expect(await balances(world, [...winners, line[0]])).toEqual(['105.01', '105.00', '89.99']);
    expect(panel.buttons).toEqual(['My Entry', 'Check the draw']);
    await expectSettledBook(world, guild);
  });

  test('an edit shows on the panel and moves the end, and cancelling refunds what each paid', async () => {
    const guild = await guildWith(world, '100');
    const { owner, alice, bob } = guild;
    const [id, panel] = await start(guild, { description: 'Old words' });
    await alice.presses(panel, 'Enter Raffle');
    expect(await owner.types('/raffle edit', 'raffle_id', 'pri')).toEqual([
      { name: 'Prize (active)', value: id },
    ]);
    await owner.runs('/raffle edit', {
      raffle_id: id,
      name: 'Grand',
      points: '30',
      duration: '1 day',
      description: 'none',
    });
    expect(
      (await guild.api.post(`raffles/${id}/entries`, { user_id: bob.id, expected_price: '10' }))
        .body.code,
    ).toBe('price_changed');
    await world.pass(3 * HOUR);
    expect([panel.text.includes('Grand'), panel.text.includes('Old words')]).toEqual([true, false]);
    await bob.presses(panel, 'Enter Raffle');
    expect(await balances(world, [alice, bob])).toEqual(['90.00', '70.00']);

    expect(await said(owner.runs('/raffle cancel', { raffle_id: id }))).toContain(
      'Refunded 40.00 points to 2 members',
    );
    expect(await said(owner.runs('/raffle end', { raffle_id: id }))).toContain('It was cancelled');
    expect(await said(owner.runs('/raffle list', { status: 'cancelled' }))).toContain('Grand');
    expect(await said(owner.runs('/raffle list', { status: 'active' }))).toContain(
      'There are none',
    );
    expect(await balances(world, [alice, bob])).toEqual(['100.00', '100.00']);
  });

  test('one who is banned or erased does not win, and with nobody left all are refunded', async () => {
    const guild = await guildWith(world, '100');
    const { owner, alice, bob } = guild;
    const [id, panel] = await start(guild);
    for (const person of [alice, bob]) await person.presses(panel, 'Enter Raffle');
    await ban(alice);
    await guild.api.ok('DELETE', `privacy/members/${bob.id}/data`);
    expect(await said(owner.runs('/raffle end', { raffle_id: id }))).toContain(
      'every entry was refunded',
    );
    expect(await balances(world, [alice, bob])).toEqual(['100.00', '0.00']);
    await expectSettledBook(world, guild);
  });

  test("a follow is shown through the member's own X account, which serves one member", async () => {
    const guild = await guildWith(world, '100');
    const { alice, bob } = guild;
    const [brand, fan] = [x.addAccount('Brand'), x.addAccount('fan')];
    const terms = {
      name: 'R',
      cost: '1',
      winner_count: 1,
      duration_minutes: 1,
      required_follows: ['Brand'],
    };
    expect((await guild.api.post('raffles', terms)).body.code).toBe('tier_required');
    await world.api.ok('POST', '/v1/seats', { tier: 'pro', user_id: alice.id, guild_id: guild.id });
    const [, panel] = await start(guild, { follow_required: '@Brand' });
    const link = async (person, account) => {
      x.signedIn = account;
      const [{ url }] = (await person.presses(panel, 'Enter Raffle')).controls;
      return (await fetch(url)).text();
    };

    expect(await link(alice, undefined)).toContain('X was not allowed');
    brand.follows.add(fan);
    expect(await link(alice, fan)).toContain('@fan does not follow @brand');
    fan.follows.add(brand);
    x.server.failNext('GET /2/users/me', 503);
    expect(await link(alice, fan)).toContain('X did not answer');
    expect(await link(alice, fan)).toContain('Your follows are confirmed');
    expect(await said(alice.presses(panel, 'Enter Raffle'))).toContain('You are in');
    expect(await link(bob, fan)).toContain('Another member has used @fan');

    const [{ url }] = (await bob.presses(panel, 'Enter Raffle')).controls;
    await world.pass(16 * MINUTE);
    expect(await (await fetch(url)).text()).toContain('out of date');
    expect(await balances(world, [alice, bob])).toEqual(['90.00', '100.00']);
    expect(x.server.violations).toEqual([]);
  });
});

describe('duels', () => {
  test('a direct duel of 100 pays 190', async () => {
    const guild = await guildWith(world, '100');
    const { alice, bob, carol } = guild;
    const fight = async () => {
      await alice.runs('/duel challenge', { bet: '100', challenge: bob });
      const panel = await posted(world, guild, 'challenges');
      expect(panel.pings).toEqual([bob.id]);
      expect(await said(carol.presses(panel, 'Accept'))).toContain('for someone else');
      expect(await said(carol.presses(panel, 'Call off'))).toContain('Only the two members');
      await bob.presses(panel, 'Accept');
      return panel;
    };
    const panel = await fight();
    expect([panel.text.includes('190.00 points'), panel.buttons]).toEqual([true, []]);
    expect((await balances(world, [alice, bob])).sort()).toEqual(['0.00', '190.00']);

    expect(await said(carol.runs('/duel streaks'))).toContain('1 win in a row · best 1');
    expect((await guild.api.ok('GET', 'duels/streaks')).data).toHaveLength(1);
    const [{ sum }] = await world.sql(
      `select sum(amount) from ledger_entries where guild_id = $1 and account_kind = 'fees'`,
      [guild.id],
    );
    expect(sum).toBe('1000');
    await expectSettledBook(world, guild);
  });

  test('a challenge is refunded after five minutes, when it is declined, and on an erasure', async () => {
    const guild = await guildWith(world, '100');
    const { alice, bob, carol } = guild;
    await alice.runs('/duel challenge', { bet: '60' });
    expect(await said(alice.runs('/duel challenge', { bet: '10' }))).toContain(
      'You have an open challenge',
    );
    const panel = await posted(world, guild, 'challenges anyone');
    expect(await said(alice.presses(panel, 'Accept'))).toContain('your own challenge');
    await world.pass(4 * MINUTE);
    expect(await world.balance(alice)).toBe('40.00');
    await world.pass(MINUTE);
    expect([panel.text.includes('Duel expired'), panel.buttons]).toEqual([true, []]);

    await alice.runs('/duel challenge', { bet: '60', challenge: bob });
    await bob.presses(await posted(world, guild, 'challenges'), 'Call off');
    await alice.runs('/duel challenge', { bet: '60', challenge: carol });
    await guild.api.ok('DELETE', `privacy/members/${carol.id}/data`);
    expect(await world.balance(alice)).toBe('100.00');
    await expectSettledBook(world, guild);
  });
});

describe('the shop', () => {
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
    expect((await guild.api.ok('GET', 'problems')).data).toMatchObject([
      { code: 'role_forbidden' },
    ]);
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
    expect(await said(alice.presses(second, 'Confirm Redemption'))).toContain(
      'Nothing was redeemed',
    );
    expect((await posted(world, guild, `<@${alice.id}> redeemed`)).text).toContain('- Item 38');
    expect(
      (await guild.api.ok('GET', `shop/purchases?user_id=${alice.id}&status=owned&limit=100`)).data,
    ).toHaveLength(29);
    expect(await eventsOf(world, guild, 'shop.redeemed')).toHaveLength(1);
  });
});

describe('vouchers', () => {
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
      times(29, (n) =>
        guild.api.ok('POST', 'vouchers', { denomination: String(n + 1), price: '1' }),
      ),
    );
    await owner.runs('/voucher add', { denomination: '99', price: '50', name: 'Big' });
    await guild.api.ok('PUT', 'vouchers/panel', { channel_id: guild.general.id });
    const list = await alice.presses(await posted(world, guild, 'And 20 more'), 'Purchase Voucher');
    await alice.presses(list, 'Last');
    expect(await said(alice.presses(await alice.picks(list, 'Big'), 'Buy'))).toContain(codes[0]);
  });
});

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

describe('resets', () => {
  test('a reset empties every wallet, shows in the history and can be undone', async () => {
    const guild = await guildWith(world, '100');
    const { owner, alice } = guild;
    expect(await said(owner.runs('/economy reset', { confirm: 'no' }))).toContain(
      'must be exactly "yes"',
    );
    const reply = await owner.runs('/economy reset', { confirm: 'yes', reason: 'New season' });
    expect(reply.text).toContain('**300.00 points** from 3 wallets');
    expect(await said(alice.runs('/points transactions'))).toContain('**-100.00** · Reset');
    expect(await said(owner.runs('/economy reset', { confirm: 'yes' }))).toContain(
      'Nothing to reset',
    );
    await world.credit(alice, '5');
    await owner.presses(reply, 'Undo');
    expect(await balances(world, guild.people)).toEqual(['105.00', '100.00', '100.00']);
  });

  test('the automatic reset runs on its dates, once for all that were missed, until it is off', async () => {
    await world.pass(new Date('2027-05-10T12:00:00Z'));
    const guild = await guildWith(world, '100');
    const { owner, alice } = guild;
    const next = async () => (await guild.api.ok('GET', 'economy/reset-schedule')).next_reset_at;
    await owner.runs('/economy autoreset', { enabled: true, interval: 3 });
    expect(await said(owner.runs('/economy autoreset'))).toContain('3 months');
    expect(await next()).toBe('2027-08-10T00:00:00.000Z');
    await world.pass(new Date('2027-08-09T23:00:00Z'));
    expect(await world.balance(alice)).toBe('100.00');
    await world.pass(new Date('2028-03-01T00:00:00Z'));
    expect([await world.balance(alice), await next()]).toEqual([
      '0.00',
      '2028-05-10T00:00:00.000Z',
    ]);
    expect(await eventsOf(world, guild, 'reset.completed')).toMatchObject([
      { reset: { automatic: true } },
    ]);

    await owner.runs('/economy autoreset', { enabled: false });
    await world.credit(alice, '1');
    await world.pass(100 * DAY);
    expect([await world.balance(alice), await next()]).toEqual(['1.00', null]);
  });
});

test('what is over is pruned with age, and what members own is not', async () => {
  await world.pass(500 * DAY);
  await world.get(Retention).prune(world.get(Scopes).system());
  for (const table of [
    'duels',
    'raffles',
    'raffle_entries',
    'raffle_follow_checks',
    'last_claims',
    'rewarded_reactions',
  ])
    expect(await world.sql(`select from ${table}`), table).toEqual([]);
  expect(await world.sql(`select from panels where kind in ('duel', 'raffle')`)).toEqual([]);
  expect(await world.sql('select distinct status from shop_purchases')).not.toContainEqual({
    status: 'redeemed',
  });
  expect(await world.sql('select distinct status from shop_purchases')).not.toEqual([]);
});
