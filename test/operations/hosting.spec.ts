import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { TLSSocket } from 'node:tls';
import pg from 'pg';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { ENTITIES } from '../../src/app.js';
import { settingsIn } from '../../src/platform/database/connection.js';
import { migrate } from '../../src/platform/database/migrate.js';
import { MessengerService } from '../../src/platform/index.js';
import { createDatabase, query } from '../harness/database.js';
import { times } from '../harness/economy.js';
import { ownWorld } from '../harness/own-world.js';
import { asSuperuser, ownedDatabase } from '../harness/owned-database.js';
import { need } from '../harness/needs.js';
import { temporaryFolder } from '../harness/process.js';
import { until } from '../harness/until.js';

const warnings = (world) => world.logs.filter(({ level }) => level >= 40).map(({ msg }) => msg);

async function posts(world, guild, content) {
  await world.get(MessengerService).post(world.ctx(guild), guild.general.id, { content });
  await world.settle();
  return guild.botMessagesIn(guild.general).at(-1).text;
}

describe('a small database', () => {
  test('with 10 connections serves commands, requests and jobs at once, and copes with fewer', async () => {
    const database = await ownedDatabase({ limit: 10 });
    const url = `${database.url}?options=-c%20lock_timeout%3D30s`;
    await migrate(url, ENTITIES);
    const world = await ownWorld({
      database: { ...database, url },
      env: { DATABASE_POOL_SIZE: '' },
    });
    const guild = await world.guild(times(12, (index) => `member${index}`));
    await world.configure(guild, 'leveling', { enabled: true, min_xp: 200, max_xp: 200 });
    const people = times(12, (index) => guild[`member${index}`]);
    const rush = async (round) => {
      const credit = ({ id }) =>
        guild.api.post(
          'points/credits',
          { user_id: id, amount: '1' },
          { 'idempotency-key': `${round}${id}` },
        );
      for (const person of people) person.says('hello');
      const answers = await Promise.all([
        ...people.map(async (person) => (await credit(person)).status < 300),
        ...people.map(async (person) => /points/.test((await person.runs('/points balance')).text)),
      ]);
      await world.settle();
      return answers.every(Boolean);
    };

    expect(await rush('a')).toBe(true);
    expect(warnings(world)).toEqual([
      expect.stringContaining('DATABASE_POOL_SIZE is 6 in place of 16'),
    ]);
    expect(guild.botMessagesIn(guild.general)).toHaveLength(12);

    await asSuperuser(`alter role ${database.name} connection limit 1`);
    await asSuperuser(
      `select pg_terminate_backend(pid, 1000) from (
        select pid from pg_stat_activity where usename = $1 and query = 'commit' limit 2) as idle`,
      [database.name],
    );
    expect(await rush('b')).toBe(true);
    expect(await world.balance(people[0])).toBe('2.00');
  });

  test('with fewer than a process needs is refused in one line', async () => {
    const database = await ownedDatabase({ limit: 5 });
    await expect(ownWorld({ database })).rejects.toThrow(
      'The database allows 5 connections, and a process needs 8',
    );
  });
});

test('a queue that fails at its first contact is logged once, fails /readyz and comes back', async () => {
  const database = await createDatabase();
  await query(database.url, 'alter schema bullmq rename to elsewhere');
  const world = await ownWorld({ database });
  const readiness = () => world.api.get('/readyz');
  const guild = await world.guild();

  expect(await posts(world, guild, 'Without BullMQ')).toBe('Without BullMQ');
  await until('the queue to count as dead', async () => (await readiness()).status === 503);
  expect((await readiness()).body.detail).toContain('queue');
  expect(warnings(world)).toEqual(['Queue error']);

  await query(database.url, 'alter schema elsewhere rename to bullmq');
  await until('the queue to be back', async () => (await readiness()).status === 200);
  expect(await posts(world, guild, 'With BullMQ')).toBe('With BullMQ');
});

describe('one clear line', () => {
  test.each([
    [
      { isOwner: false },
      /^The user in DATABASE_URL lacks a right: .*alter database \w+ owner to \w+;$/,
    ],
    [
      { hasTenantRole: false },
      /^The user in DATABASE_URL lacks a right: .*grant galvan_tenant to \w+;$/,
    ],
  ])('names the right that is missing: %o', async (how, line) => {
    await expect(migrate((await ownedDatabase(how)).url, ENTITIES)).rejects.toThrow(line);
  });

  test('tells of a wait for the migration lock', async () => {
    const { url, drop } = await createDatabase();
    onTestFinished(drop);
    const holder = new pg.Client(url);
    await holder.connect();
    await holder.query('select pg_advisory_lock(7426001)');
    const printed = vi.spyOn(console, 'error').mockImplementation(() => {});
    onTestFinished(() => printed.mockRestore());

    const migrating = migrate(url, ENTITIES);
    await until('the line', () => printed.mock.calls.length > 0);
    await holder.end();
    expect(await migrating).toEqual([]);
    expect(printed.mock.calls).toEqual([
      [expect.stringContaining(`process ${holder.processID} holds`)],
    ]);
  });
});

test("a server with a private CA is refused with the cure, and taken with the CA's certificate", async () => {
  const { url, drop } = await createDatabase();
  onTestFinished(drop);
  const folder = temporaryFolder();
  const [key, cert] = [join(folder, 'key.pem'), join(folder, 'ca.pem')];
  const subject = [
    '-subj',
    '/CN=localhost',
    '-addext',
    'subjectAltName=DNS:localhost,IP:127.0.0.1',
  ];
  const files = ['-keyout', key, '-out', cert];
  execFileSync(
    need('openssl'),
    ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', ...subject, ...files],
    {
      stdio: 'ignore',
    },
  );
  // Answers PostgreSQL's request for TLS, and passes the rest on to the real server.
  const front = createServer((socket) =>
    socket.once('data', () => {
      socket.write('S');
      const secure = new TLSSocket(socket, {
        isServer: true,
        key: readFileSync(key),
        cert: readFileSync(cert),
      });
      const server = connect(Number(new URL(url).port), '127.0.0.1');
      for (const end of [secure, server])
        end.on('error', () => [secure, server].forEach((each) => each.destroy()));
      secure.pipe(server).pipe(secure);
    }),
  );
  await once(front.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void front.close());
  const secured = `${Object.assign(new URL(url), { port: front.address().port })}?sslmode=verify-full`;

  await expect(migrate(secured, ENTITIES)).rejects.toThrow(/not trusted.*sslrootcert=/);
  expect(await migrate(`${secured}&sslrootcert=${cert}`, ENTITIES)).toEqual([]);
});

test.each([
  [
    '-c a=1 -cb=2 --c-d=3',
    [
      ['a', '1'],
      ['b', '2'],
      ['c_d', '3'],
    ],
  ],
  ['-c search_path=one,\\ two', [['search_path', 'one, two']]],
  ['', []],
])('the options "%s" are read as libpq would', (options, settings) => {
  expect(settingsIn(options)).toEqual(settings);
});
