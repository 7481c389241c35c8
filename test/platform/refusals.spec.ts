import { expect, onTestFinished, test } from 'vitest';
import { GuildDirectoryService } from '../../src/modules/core/guilds/index.js';
import { asRefusal } from '../../src/platform/http/problem.js';
import { Blocked, DAY, StandingsService } from '../../src/platform/index.js';
import { times } from '../harness/economy.js';
import { alterNextInteraction, fillTable, NOBODY, pressAs, refused } from '../harness/refusals.js';
import { useWorld } from '../harness/world.js';

const world = useWorld({ env: { GALVAN_ALLOW_PRIVATE_URLS: 'true' } });

test('a request that is malformed on its face is told what is wrong with it', async () => {
  const { api, alice } = await world.guild();
  const credit = { user_id: alice.id, amount: '1' };
  const send = (body, headers) => api.post('points/credits', body, headers);
  await refused(send(credit, { 'idempotency-key': 'k'.repeat(256) }), '1 to 255 printable');
  await refused(
    send(Buffer.from('{}'), { 'content-type': 'application/octet-stream' }),
    'Content-Type: application/json',
  );
  const odd = await fetch(`${world.url}/v1/guilds/%zz/license`);
  expect([odd.status, (await odd.json()).code]).toEqual([400, 'invalid_request']);
  const cutShort = Object.assign(new Error('Request body size did not match Content-Length'), {
    code: 'FST_ERR_CTP_INVALID_CONTENT_LENGTH',
    statusCode: 400,
  });
  expect(asRefusal(cutShort)).toMatchObject({ code: 'invalid_request', message: cutShort.message });
  expect(await world.balance(alice)).toBe('0.00');
});

test('a process without the api role answers only its probes', async () => {
  await world.restart({ GALVAN_ROLES: 'gateway,worker' });
  onTestFinished(() => world.restart());
  const reply = await fetch(`${world.url}/v1/tiers`);
  expect((await reply.json()).detail).toContain('does not have the api role');
});

test('a server that is not known has no standing and no directory', async () => {
  const ctx = world.ctx({ id: NOBODY });
  await expect(world.get(StandingsService).of(ctx)).rejects.toThrow('not known here');
  await expect(world.get(GuildDirectoryService).guild(ctx)).rejects.toThrow('not known here');
});

test('keys, endpoints and settings have limits', async () => {
  const guild = await world.guild();
  const { api } = guild;
  const key = { name: 'Shop', scopes: ['*'] };
  const past = world.clock.after(-DAY).toISOString();
  await refused(api.post('api-keys', { ...key, expires_at: past }), 'must be in the future');
  await api.ok('POST', 'api-keys', key);
  await fillTable(
    world,
    'api_keys',
    `guild_id = ${guild.id}`,
    100,
    `jsonb_build_object('hash', n)`,
  );
  await refused(api.post('api-keys', key), 'may have 100 live keys');

  const endpoint = { url: `${world.url}/nowhere`, event_types: ['raffle.ended'] };
  for (let made = 0; made < 10; made += 1) await api.ok('POST', 'webhook-endpoints', endpoint);
  await refused(api.post('webhook-endpoints', endpoint), 'may have 10 endpoints');

  const long = '語'.repeat(1000);
  const announcements = times(20, () => ({ text: long, embed: { description: long } }));
  await refused(api.patch('settings/leveling', { announcements }), 'may take 64 KiB');
});

test('a delivery whose event has expired cannot be replayed', async () => {
  const guild = await world.guild();
  const { api, alice } = guild;
  const { id } = await api.ok('POST', 'webhook-endpoints', { url: `${world.url}/nowhere` });
  await world.credit(alice, '1');
  await world.pass(5000);
  const [delivery] = (await api.ok('GET', `webhook-endpoints/${id}/deliveries`)).data;
  await api.ok('PATCH', `webhook-endpoints/${id}`, { event_types: ['raffle.ended'] });
  await world.sql('delete from events where guild_id = $1', [guild.id]);
  await refused(api.post(`webhook-deliveries/${delivery.id}/replays`), 'no longer kept');
});

test('a channel, role or member that does not fit is named', async () => {
  const guild = await world.guild();
  const { api, alice } = guild;
  const category = guild.addChannel('Area', { type: 4 });
  const high = guild.addRole('High', { position: 200 });
  await world.settle();
  const rewards = (patch) => api.patch('settings/rewards', patch);
  await refused(rewards({ announcement_channel_id: category.id }), 'that takes messages');
  await refused(rewards({ champion_role_id: NOBODY }), 'is not a role of this server');
  await refused(rewards({ champion_role_id: guild.botRole.id }), 'does not let a bot hand out');
  await refused(api.get(`members/${NOBODY}`), 'No such member');
  await refused(
    api.post('role-assignments', { user_id: alice.id, role_id: high.id }),
    "The bot's role must be above",
  );
});

test("Discord's outage, and a call that it would refuse, are answered as what they are", async () => {
  const guild = await world.guild();
  const { api } = guild;
  const route = 'GET /guilds/:guild/scheduled-events';
  world.discord.rest.failNext(route, ...times(4, () => 502));
  await refused(api.get('scheduled-events'), 'Discord is not answering');
  world.discord.rest.failNext(route, 404);
  await refused(api.get('scheduled-events'), 'The bot is not in this server');

  const obstacle = { message: 'The bot cannot see #news.', fix: 'Let it.', discordCode: 50_001 };
  expect(asRefusal(new Blocked(obstacle)).message).toContain('cannot see #news. Let it.');
  const shutDown = Object.assign(new Error('terminating connection'), { code: '57P01' });
  expect(asRefusal(shutDown).message).toContain('The database is not answering');
});

test('controls from another release say that they are out of date', async () => {
  const guild = await world.guild();
  const { owner } = guild;
  const home = await owner.runs('/privacy');
  const press = (customId) => pressAs(world, owner, home, customId);
  await refused(press('retired.control'), 'This message is out of date');
  await refused(press('page:rich:sideways:1'), 'This message is out of date');
  await refused(press('page:retired:n:2'), 'This list is out of date');
  await refused(press('settings.open:retired:0'), 'That module no longer exists');
  await refused(press('settings.save:general:retired'), 'That setting no longer exists');

  const draftOf = (message, route) =>
    message.controls.map(({ custom_id: id }) => id?.split(':')).find((id) => id?.[0] === route)[1];
  const retire = (id) =>
    world.sql(`update interaction_drafts set data = data || '{"name": "retired"}' where id = $1`, [
      id,
    ]);
  const wizard = draftOf(await owner.runs('/setup'), 'wizard');
  await refused(press(`wizard:${wizard}:99:>`), 'This is out of date');
  await retire(wizard);
  await refused(press(`wizard:${wizard}:0:>`), 'This is out of date');
  await world.configure(guild, 'leveling', { enabled: true });
  const question = draftOf(await owner.runs('/xp prune'), 'confirm');
  await retire(question);
  await refused(press(`confirm:${question}:yes`), 'This question is out of date');
});

test.each([
  ['no longer exists', ({ data }) => ({ data: { ...data, name: 'retired' } })],
  ['must be picked from the list', ({ data }) => ({ data: { ...data, resolved: {} } })],
  ['Use this in a server', () => ({ member: undefined })],
  ['kind of interaction is not supported', () => ({ type: 99 })],
])('a strange interaction is answered: %s', async (words, change) => {
  const { owner, alice } = await world.guild();
  alterNextInteraction(world, change);
  await refused(owner.runs('/credit', { user: alice, amount: '5' }), words);
  expect(await world.balance(alice)).toBe('0.00');
});

test('the settings panel refuses broken JSON, and a value too long for a form', async () => {
  const guild = await world.guild();
  const { owner } = guild;
  const home = await owner.runs('/privacy');
  const use = (customId, data) => {
    alterNextInteraction(world, () => ({ ...data, data: { ...data.data, custom_id: customId } }));
    return owner.presses(home, /./);
  };
  const field = { type: 18, component: { type: 4, custom_id: 'bonuses', value: '[{' } };
  const typed = { type: 5, data: { components: [field] } };
  await refused(use('settings.save:leveling:bonuses', typed), 'must be valid JSON');

  const announcements = times(5, () => ({ text: 'a'.repeat(1000) }));
  await world.configure(guild, 'leveling', { announcements });
  const picked = { data: { component_type: 3, values: ['announcements'] } };
  await refused(use('settings.pick:leveling:0', picked), 'too long to edit in Discord');
});

test('an attachment that Discord does not hand over is said to be missing', async () => {
  const guild = await world.guild();
  const file = world.discord.cdn.upload('codes.txt', 'AAAA-1111');
  file.url = file.url.replace('codes.txt', 'gone.txt');
  await refused(
    guild.owner.runs('/voucher import', { denomination: '5', file }),
    'did not hand the file over',
  );
});

test('an export that is too large for Discord points to the API', async () => {
  const guild = await world.guild();
  await world.sql(
    `insert into audit_entries (guild_id, id, action, actor_type, details, created_at)
    select $1, entry, 'settings.updated', 'system', jsonb_agg(md5(random()::text)), now()
    from generate_series(1, 70) as entry, generate_series(1, 10000) group by entry`,
    [guild.id],
  );
  const home = await guild.owner.runs('/privacy');
  await refused(guild.owner.presses(home, /Export.*server/i), 'Discord takes 10 MB at most');
});

test('a repeat of a request that has no answer yet is told to come back', async () => {
  const { api, alice, id } = await world.guild();
  const ban = () => api.post('moderation/bans', { user_id: alice.id }, { 'idempotency-key': 'k' });
  await ban();
  await world.sql('update idempotency_keys set answer = null where guild_id = $1', [id]);
  await refused(ban(), 'still under way');
});
