import { GatewayIntentBits as Intent, PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { expect, test } from 'vitest';
import { MINUTE } from '../../src/platform/index.js';
import { guildWith, posted } from '../harness/economy.js';
import { useWorld } from '../harness/world.js';

const world = useWorld({ grantedIntents: Intent.GuildMembers | Intent.MessageContent });

/** Found without the modules' declarations, in any column: arrays, JSON and keys too. */
async function tablesNaming({ id }) {
  const found = [];
  for (const { tablename } of await world.sql(
    `select tablename from pg_tables where schemaname = 'public' order by 1`,
  )) {
    const rows = await world.sql(
      `select from ${tablename} t where strpos(t::text, $1) > 0 limit 1`,
      [id],
    );
    if (rows.length > 0) found.push(tablename);
  }
  return found;
}

async function usesEverything(guild) {
  const { alice, bob, carol, owner, api } = guild;
  const user_id = alice.id;
  const [regular, corner] = [guild.addRole('Regular'), guild.addRole('Corner')];
  const lounge = guild.addVoiceChannel('lounge');
  guild.overwrite(lounge, alice, { allow: Can.Stream });
  await world.configure(guild, 'reactions', { channel_ids: [guild.general.id] });
  await world.configure(guild, 'votetimeout', { enabled: true, role_id: corner.id });
  await world.configure(guild, 'leveling', {
    enabled: true,
    min_xp: 200,
    max_xp: 200,
    points_per_message: '1',
    rewards: [{ level: 1, role_id: regular.id, points: '5' }],
  });

  for (const person of [alice, bob]) person.joinsVoice(lounge);
  alice.reacts(bob.says('hello'));
  await world.chat([alice, 2]);
  await world.pass(5 * MINUTE);
  await api.ok('POST', 'activity/events', {
    type: 'award',
    source: 'game',
    event_id: '1',
    user_id,
    voltage: 5000,
  });
  await api.ok('POST', 'rewards/distributions', {});
  await alice.runs('/claim daily');
  await alice.runs('/points transfer', { user: bob, amount: '1' });
  await api.ok('POST', 'points/credits', {
    user_id: bob.id,
    amount: '1',
    reason: `For <@${user_id}>`,
  });

  const item = await api.ok('POST', 'shop/items', { name: 'Hat', price: '1', weekly_limit: 1 });
  await api.ok('POST', 'shop/purchases', { user_id, item_id: item.id });
  const voucher = await api.ok('POST', 'vouchers', { denomination: '5', price: '1' });
  await api.ok('POST', `vouchers/${voucher.id}/codes`, { generate: 1 });
  await api.ok('POST', 'vouchers/purchases', { user_id, voucher_id: voucher.id });
  const raffle = await api.ok('POST', 'raffles', {
    name: 'R',
    cost: '1',
    winner_count: 1,
    duration_minutes: 600,
  });
  await api.ok('POST', `raffles/${raffle.id}/entries`, { user_id });
  await bob.runs('/duel challenge', { bet: '1' });
  await alice.presses(await posted(world, guild, 'challenges'), 'Accept');
  await carol.runs('/duel challenge', { bet: '1', challenge: alice });

  await owner.runs('/form create', {
    title: 'Nominate',
    description: 'Whom?',
    fields: 'name:Name',
  });
  const [form] = (await api.ok('GET', 'forms')).data;
  for (const { id } of [alice, bob])
    await api.ok('POST', `forms/${form.id}/submissions`, {
      user_id: id,
      answers: { name: user_id },
    });
  await alice.runs('/games', { game: 'tic_tac_toe', opponent: bob });
  await world.configure(guild, 'voice_queue', { enabled: true });
  await world.configure(guild, 'tickets', { enabled: true });
  await api.ok('POST', 'vetoes', {
    kind: 'counterstrike_players',
    first_captain_id: user_id,
    second_captain_id: bob.id,
    pool: ['Ann', 'Ben'],
  });
  await api.ok('POST', 'voice-queue/entries', { user_id });
  const category = await api.ok('POST', 'ticket-categories', { name: 'General' });
  for (const { id } of [alice, bob])
    await api.ok('POST', 'tickets', { user_id: id, category_id: category.id });
  await api.ok('POST', 'moderation/warnings', { user_id, reason: 'Loud' });
  await api.ok('POST', 'imports?kind=xp', `ID,Total XP\n${user_id},1900\n`, {
    'content-type': 'application/octet-stream',
  });
  await alice.runs('/votetimeout start', { user: carol });

  alice.gains(guild.addRole('Boss', { position: 10, permissions: Can.Administrator }));
  await world.settle();
  await alice.runs('/apikey create', { name: 'Mine', scopes: 'points:read' });
  await alice.runs('/credit', { user: bob, amount: '1' });
  await alice.runs('/rewards ban', { member: carol, reason: 'Spam' });
  await alice.runs('/role everyone', { role: regular });
  await world.settle();
}

test('after a member has used everything, their id is left only in tables that the reply names', async () => {
  const guild = await guildWith(world, '100');
  const { alice, api } = guild;
  await usesEverything(guild);
  expect((await tablesNaming(alice)).length).toBeGreaterThan(30);

  // No job runs during the scan, so the ones that the erasure adds are seen too.
  await world.stop();
  await world.launch({ GALVAN_ROLES: 'api' });
  const { kept } = await api.ok('DELETE', `privacy/members/${alice.id}/data`);
  const named = new Set(kept.map(({ table }) => table));
  const left = await tablesNaming(alice);
  expect(left).toEqual([...named].filter((table) => table !== 'used_limits').sort());
  expect(left).toContain('outbox');

  // A new session reads the member list, in which she still is.
  await world.restart();
  expect((await tablesNaming(alice)).filter((table) => !named.has(table))).toEqual(['members']);
});

test('an erased moderator is told that their cases and notes still name them', async () => {
  const { owner, alice, api } = await world.guild();
  await owner.runs('/moderation warn', { user: alice, reason: 'Spam' });
  await api.ok('POST', 'moderation/notes', { user_id: alice.id, text: `Ask <@${owner.id}>` });
  const { kept } = await api.ok('DELETE', `privacy/members/${owner.id}/data`);
  expect(kept.map(({ table }) => table)).toEqual(
    expect.arrayContaining(['moderation_cases', 'moderation_notes']),
  );
});
