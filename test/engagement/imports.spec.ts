import { request } from 'node:http';
import { expect, test } from 'vitest';
import { useWorld } from '../harness/world.js';

const world = useWorld();

const send = (guild, query, file) =>
  guild.api.post(`imports?${query}`, file, { 'content-type': 'application/octet-stream' });
const levelOf = (person) => person.guild.api.ok('GET', `levels/${person.id}`);
const xpOf = async (person) => (await levelOf(person)).xp;

test('an admin previews a file in Discord, imports it and undoes it', async () => {
  const guild = await world.guild();
  const { owner, alice, bob } = guild;
  const role = guild.addRole('Regular');
  await world.configure(guild, 'leveling', {
    enabled: true,
    min_xp: 20,
    max_xp: 20,
    rewards: [{ level: 5, role_id: role.id, points: '9' }],
  });
  await world.chat([alice, 1]);
  const file = world.discord.cdn.upload(
    'levels.csv',
    `ID,Total XP\n${alice.id},1900\n${bob.id},lots`,
  );

  expect((await alice.runs('/xp import', { file })).text).toContain('for admins');
  const preview = await owner.runs('/xp import', { file });
  expect(preview.text).toMatch(
    /1 member in a `polaris` file.*1 member would change level.*`polaris`.*Line 3: "lots" is not a plain number/s,
  );
  expect(await xpOf(alice)).toBe(20);

  await world.restart();
  await owner.presses(preview, 'Import the other rows');
  await world.chat([alice, 1]);
  expect([
    await xpOf(alice),
    alice.has(role),
    await world.balance(alice),
    guild.botMessagesIn(guild.general),
  ]).toEqual([1920, true, '0.00', []]);

  expect((await owner.presses(await owner.runs('/xp import'), 'Undo')).text).toContain(
    'Import undone',
  );
  expect((await owner.presses(preview, 'Undo')).text).toContain('this one is undone');
  await world.settle();
  expect([await xpOf(alice), alice.has(role)]).toEqual([40, false]);
});

test('XP stands as it is, or each member keeps their level; twice doubles nothing', async () => {
  const guild = await world.guild();
  const file = JSON.stringify({
    levels: [
      { userId: guild.alice.id, xp: 4625, level: 10 },
      { userId: guild.bob.id, xp: 120, level: 1 },
    ],
  });

  expect((await send(guild, 'kind=xp&dry_run=true', file)).body).toMatchObject({
    status: 'previewed',
    format: 'lurkr',
    rows: 2,
    changed: 2,
    total_after: '4745',
    level_changes: 1,
    matching_curve: 'lurkr',
  });
  expect(await xpOf(guild.alice)).toBe(0);
  await guild.api.post('imports?kind=xp', file);
  expect((await send(guild, 'kind=xp&dry_run=', file)).body).toMatchObject({
    status: 'applied',
    changed: 0,
    unchanged: 2,
  });
  expect(await levelOf(guild.alice)).toMatchObject({ xp: 4625, level: 9 });

  expect((await send(guild, 'kind=xp&keep=levels', file)).body.level_changes).toBe(0);
  expect(await levelOf(guild.alice)).toMatchObject({
    level: 10,
    xp_into_level: 550,
    level_size: 1100,
  });
  expect(
    (await send(guild, 'kind=xp&keep=levels', `id,xp\n${guild.bob.id},5`)).body.detail,
  ).toContain('source_curve');
});

test('one refused row stops the whole import, unless it is skipped', async () => {
  const guild = await world.guild();
  const file = `id,xp\n${guild.alice.id},5\n1.09483E+18,6`;
  expect((await send(guild, 'kind=xp', file)).body).toMatchObject({
    status: 422,
    code: 'rows_refused',
    detail: expect.stringContaining('Line 3: a spreadsheet has rounded'),
  });
  expect(await xpOf(guild.alice)).toBe(0);
  const { id } = (await send(guild, 'kind=xp&dry_run=true', file)).body;
  expect((await guild.api.post(`imports/${id}/apply`)).status).toBe(422);
  await guild.api.ok('POST', `imports/${id}/apply`, { skip_refused: true });
  expect(await xpOf(guild.alice)).toBe(5);
  expect((await (await world.guild()).api.get(`imports/${id}`)).status).toBe(404);
});

test('points come in through the ledger, and go out again by a reversal', async () => {
  const guild = await world.guild();
  const { alice, bob } = guild;
  await world.credit(alice, '5');
  const file = `id;balance\n${alice.id};1.234,50\n${bob.id};2`;
  const { id } = (await send(guild, 'kind=points', file)).body;
  await send(guild, 'kind=points', file);
  expect([await world.balance(alice), await world.balance(bob)]).toEqual(['1234.50', '2.00']);

  await guild.api.ok('POST', `imports/${id}/undo`, {});
  expect([await world.balance(alice), await world.balance(bob)]).toEqual(['5.00', '0.00']);
  expect(
    (await guild.api.ok('GET', `wallets/${bob.id}/transactions`)).data.map(({ kind }) => kind),
  ).toEqual(['import_undone', 'import']);
  expect((await guild.api.get('ledger/verification')).body.balanced).toBe(true);
});

test("Galvan's own export imports back exactly", async () => {
  const [from, to] = [await world.guild(), await world.guild()];
  from.addMember(world.discord.addUser('=1+1, "x"'));
  const odd = [...from.members.values()].at(-1);
  await send(from, 'kind=xp', `id,text xp,voice xp\n${from.alice.id},700,45\n${odd.id},0,3`);
  await world.credit(odd, '1234.05');

  for (const kind of ['xp', 'points']) {
    const { data } = (await from.owner.runs('/xp export', { kind })).files[0];
    expect((await send(to, `kind=${kind}`, data)).body).toMatchObject({
      format: 'galvan',
      refused: [],
    });
  }
  expect(await to.api.ok('GET', `levels/${from.alice.id}`)).toMatchObject({
    text_xp: 700,
    voice_xp: 45,
  });
  expect((await to.api.ok('GET', `wallets/${odd.id}`)).balance).toBe('1234.05');
  expect((await to.api.get('exports?kind=xp')).body).toContain(`${odd.id},,0,3,3,0`);
});

test('a large file answers 202, and is imported and undone by a worker', async () => {
  const guild = await world.guild();
  const rows = Array.from(
    { length: 45_000 },
    (_, index) => `${700000000000000001n + BigInt(index)},${index + 1}`,
  );
  const finished = async ({ status, headers }) => {
    expect(status).toBe(202);
    await world.settle();
    return guild.api.ok('GET', headers.get('location'));
  };
  const total = async () =>
    (
      await world.sql('select sum(text_xp)::float8 from member_xp where guild_id = $1', [guild.id])
    )[0].sum;

  const broken = await finished(
    await send(guild, 'kind=xp', ['id,xp', ...rows, '5,oops'].join('\n')),
  );
  expect([broken.status, broken.refused[0].line, await total()]).toEqual(['failed', 45_002, null]);
  const report = await finished(await send(guild, 'kind=xp', ['id,xp', ...rows].join('\n')));
  expect([report.status, report.rows_done, await total()]).toEqual([
    'applied',
    45_000,
    (45_000 * 45_001) / 2,
  ]);
  expect([
    (await finished(await guild.api.post(`imports/${report.id}/undo`))).status,
    await total(),
  ]).toEqual(['undone', 0]);
});

test('a file past the limit is refused before it is sent', async () => {
  const guild = await world.guild();
  const headers = { authorization: `Bearer ${guild.api.key}`, 'content-length': 65 * 2 ** 20 };
  const status = await new Promise((resolve, reject) => {
    request(
      `${world.url}/v1/guilds/${guild.id}/imports?kind=xp`,
      { method: 'POST', headers },
      (response) => resolve(response.resume().statusCode),
    )
      .on('error', reject)
      .write('id,xp');
  });
  expect(status).toBe(413);
});
