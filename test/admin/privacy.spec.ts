import { gunzipSync } from 'node:zlib';
import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { VoltageBansService } from '../../src/modules/core/voltage-bans/index.js';
import { LedgerService } from '../../src/modules/core/ledger/index.js';
import { CatalogService, DAY, HOUR, inTransaction, MINUTE } from '../../src/platform/index.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

async function busyGuild() {
  const guild = await world.guild();
  const { alice, bob, api } = guild;
  await world.chat([alice, 3], [bob, 1]);
  await api.ok('POST', 'rewards/distributions', {});
  alice.reacts(bob.says('hello'));
  await api.ok('POST', 'activity/events', {
    type: 'award',
    source: 'game',
    event_id: '1',
    user_id: alice.id,
    voltage: 5,
  });
  await world.credit(alice, '10');
  await api.ok('POST', 'points/transfers', {
    from_user_id: alice.id,
    to_user_id: bob.id,
    amount: '4',
    reason: 'from Alice',
  });
  guild.key = (await api.ok('POST', 'api-keys', { name: 'own', scopes: ['*'] })).key;
  await world.settle();
  return guild;
}

/** The tables where this id appears in any column, found without the modules' declarations. */
async function tablesNaming({ id }) {
  const tables = await world.sql(
    `select tablename from pg_tables where schemaname = 'public' order by 1`,
  );
  const found = [];
  for (const { tablename } of tables) {
    const rows = await world.sql(
      `select from ${tablename} t where strpos(t::text, $1) > 0 limit 1`,
      [id],
    );
    if (rows.length > 0) found.push(tablename);
  }
  return found;
}

async function press(person, ...labels) {
  let shown = await person.runs('/privacy');
  for (const label of labels) shown = await person.presses(shown, label);
  return shown;
}

const verification = (guild) => guild.api.ok('GET', 'ledger/verification');

test("a member's export has their rows and nobody else's", async () => {
  const { alice, bob, api } = await busyGuild();
  const reply = await press(alice, 'Export my data');
  const { tables } = JSON.parse(reply.files[0].data);

  expect(reply.isPrivate).toBe(true);
  expect(tables.members).toMatchObject([{ user_id: alice.id, username: 'alice' }]);
  expect(tables.ledger_entries.map(({ amount }) => amount)).toEqual(
    expect.arrayContaining(['1000', '-400']),
  );
  expect(tables.voltage_scores).toHaveLength(2);
  expect(JSON.stringify(tables)).not.toContain(bob.id);
  expect((await api.ok('GET', `privacy/members/${alice.id}/data`)).tables).toEqual(tables);
});

test('erasure leaves only its own record, a balanced ledger and the others as they were', async () => {
  const guild = await busyGuild();
  const { alice, bob } = guild;
  const bobs = [await world.balance(bob), await world.voltage(bob)];

  await guild.api.ok('DELETE', `privacy/members/${alice.id}/data`);
  await world.settle();
  expect(await tablesNaming(alice)).toEqual(['audit_entries', 'events']);
  const { data: events } = await guild.api.ok('GET', 'events?limit=100');
  expect(events.filter((entry) => JSON.stringify(entry).includes(alice.id))).toMatchObject([
    { event: { type: 'member.erased' } },
  ]);
  expect((await verification(guild)).balanced).toBe(true);
  expect([await world.balance(bob), await world.voltage(bob)]).toEqual(bobs);
  const [received] = (await guild.api.ok('GET', `wallets/${bob.id}/transactions`)).data;
  expect(received).toMatchObject({ amount: '4.00', counterpart_user_id: null, reason: null });

  await world.chat([alice, 1]);
  expect([await world.balance(alice), await world.voltage(alice)]).toEqual(['0.00', 10]);
  expect(await tablesNaming(alice)).toContain('members');
});

test('erasure sheds neither a ban nor a debt', async () => {
  const guild = await world.guild();
  const { alice, bob, api } = guild;
  const { id } = await api.ok('POST', 'points/credits', { user_id: alice.id, amount: '10' });
  await api.ok('POST', 'points/transfers', {
    from_user_id: alice.id,
    to_user_id: bob.id,
    amount: '7',
  });
  await world.get(LedgerService).reverse(world.ctx(guild), id, { kind: 'reversal' });
  await world.get(VoltageBansService).place(world.ctx(guild), bob.id, 'spam');

  const { kept } = await api.ok('DELETE', `privacy/members/${alice.id}/data`);
  expect(kept.map(({ table }) => table)).toContain('ledger_accounts');
  expect(await world.balance(alice)).toBe('-7.00');

  expect((await press(bob, 'Erase my data', 'Erase for good')).text).toContain(
    'A voltage ban stays',
  );
  await world.chat([bob, 1]);
  expect(await api.ok('GET', `wallets/${bob.id}`)).toMatchObject({
    balance: '7.00',
    restricted: true,
  });
  expect([await world.voltage(bob), (await verification(guild)).balanced]).toEqual([0, true]);
});

test('someone who opts out earns nothing, keeps others company, and stays out after erasure', async () => {
  const guild = await world.guild();
  const { alice, bob } = guild;
  expect((await press(alice, 'Stop tracking me')).buttons).toContain('Track me again');
  await guild.api.ok('DELETE', `privacy/members/${alice.id}/data`);

  const lounge = guild.addVoiceChannel('lounge');
  for (const person of [alice, bob]) person.joinsVoice(lounge);
  alice.says('hello');
  await world.pass(MINUTE + 5000);
  for (const person of [alice, bob]) person.leavesVoice();
  expect([await world.voltage(alice), await world.voltage(bob)]).toEqual([0, 5]);

  await press(alice, 'Track me again');
  await world.chat([alice, 1]);
  expect(await world.voltage(alice)).toBe(10);
});

test("an admin exports the server, without its secrets or another server's rows", async () => {
  const [guild, other] = [await busyGuild(), await busyGuild()];
  expect((await guild.alice.runs('/privacy')).buttons).not.toContain('Export the server');
  const text = gunzipSync((await press(guild.owner, 'Export the server')).files[0].data).toString();
  const { tables } = JSON.parse(text);

  expect(tables.ledger_entries.reduce((sum, { amount }) => sum + BigInt(amount), 0n)).toBe(0n);
  expect(tables.ledger_entries).toHaveLength((await verification(guild)).entries);
  expect(Object.keys(tables.api_keys[0])).not.toContain('hash');
  expect(text).not.toContain(other.alice.id);

  const { key } = await guild.api.ok('POST', 'api-keys', {
    name: 'narrow',
    scopes: ['privacy:write'],
  });
  expect((await guild.api.as(key).get('privacy/data')).body.code).toBe('missing_scope');
  const { bytes } = await guild.api.as(guild.key).get('privacy/data');
  expect(JSON.parse(gunzipSync(bytes)).tables.ledger_entries).toEqual(tables.ledger_entries);
});

test('an erased server starts again from nothing, and its neighbour is untouched', async () => {
  const [guild, other] = [await busyGuild(), await busyGuild()];
  const others = await verification(other);
  const form = await press(guild.owner, 'Erase the server');
  expect((await guild.owner.submits(form, { "The server's name": 'Another' })).text).toContain(
    'Nothing was erased',
  );
  expect((await guild.api.delete(`privacy/data?confirm=${other.id}`)).status).toBe(400);
  await guild.owner.submits(form, { "The server's name": 'Test Server' });

  expect(await tablesNaming(guild.alice)).toEqual(['members']);
  expect((await guild.api.as(guild.key).get('voltage/status')).status).toBe(401);
  await world.chat([guild.alice, 1]);
  expect(await guild.api.ok('GET', 'voltage/status')).toMatchObject({
    cycle: 1,
    total_voltage: 10,
  });
  expect(await verification(guild)).toMatchObject({ balanced: true, postings: 0 });
  expect(await verification(other)).toEqual(others);
});

test('a server is erased 30 days after the bot is removed, unless it comes back', async () => {
  const [gone, back] = [await busyGuild(), await busyGuild()];
  for (const guild of [gone, back]) guild.removesBot();
  await world.pass(29 * DAY);
  expect(await tablesNaming(gone)).toContain('ledger_entries');
  back.invitesBot();
  await world.pass(DAY + HOUR);

  const lasting = world.get(CatalogService).tables.filter(({ outlivesGuild }) => outlivesGuild);
  expect(
    (await tablesNaming(gone)).filter((name) => !lasting.some(({ table }) => table === name)),
  ).toEqual([]);
  expect(await tablesNaming(back)).toContain('ledger_entries');
  gone.invitesBot();
  await world.chat([gone.alice, 1]);
  expect([await world.balance(gone.alice), await world.voltage(gone.alice)]).toEqual(['0.00', 10]);
});

test("the way through the ledger's triggers is closed to a guild's own role", async () => {
  const guild = await busyGuild();
  const ctx = world.ctx(guild);
  await expect(ctx.db.run(sql`select ledger_erase_book(${guild.id})`)).rejects.toThrow(
    'permission denied',
  );
  const flagged = inTransaction(ctx, async ({ db }) => {
    await db.run(sql`select set_config('galvan.erasing', 'on', true)`);
    await db.run(sql`delete from ledger_entries`);
  });
  await expect(flagged).rejects.toThrow('append-only');
  await expect(world.sql('delete from ledger_entries')).rejects.toThrow('append-only');
});
