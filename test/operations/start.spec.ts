import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { DiscordSimulator } from '../../src/sandbox/discord/simulator.js';
import { createDatabase, query } from '../harness/database.js';
import { GalvanProcess, temporaryFolder } from '../harness/process.js';

const CURL = /curl -H "Authorization: (Bearer \S+)" (\S+)/;

async function leaderboard(galvan) {
  const [, authorization, url] = await galvan.prints(CURL);
  return (await (await fetch(url, { headers: { authorization } })).json()).data;
}

test('the sandbox serves a live leaderboard, survives kill -9, and Ctrl-C leaves nothing running', async () => {
  let redisCalls = 0;
  const redis = createServer((socket) => {
    redisCalls += 1;
    socket.destroy();
  });
  await once(redis.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => redis.close());
  const env = {
    GALVAN_DATA_DIR: temporaryFolder(),
    REDIS_URL: `redis://127.0.0.1:${redis.address().port}`,
  };
  const pidFile = join(env.GALVAN_DATA_DIR, 'postgres/cluster/postmaster.pid');
  const first = new GalvanProcess(env);
  const [leader] = await leaderboard(first);
  expect(first.output).toMatch(/Operator key, shown only this once.*This is a sandbox/s);
  expect(leader).toMatchObject({ rank: 1, voltage: expect.any(Number) });

  const rival = new GalvanProcess(env);
  expect([await rival.exited, rival.output]).toEqual([
    1,
    expect.stringContaining('GALVAN_DATA_DIR is in use'),
  ]);

  await first.end('SIGKILL');
  const orphan = readFileSync(pidFile, 'utf8').split('\n')[0];
  const second = new GalvanProcess(env);
  const kept = (await leaderboard(second)).find(({ user_id }) => user_id === leader.user_id);
  expect(kept.voltage).toBeGreaterThanOrEqual(leader.voltage);
  const total = async () =>
    (await leaderboard(second)).reduce((sum, { voltage }) => sum + voltage, 0);
  await expect.poll(total, { timeout: 30_000, interval: 250 }).toBeGreaterThan(await total());
  expect(readFileSync(pidFile, 'utf8').split('\n')[0]).toBe(orphan);
  expect(second.output).not.toContain('Operator key');

  expect(await second.end('SIGINT')).toBe(0);
  expect(existsSync(pidFile)).toBe(false);
  expect(redisCalls).toBe(0);
}, 120_000);

async function refusal(env) {
  const galvan = new GalvanProcess(env);
  expect(await galvan.exited).toBe(1);
  return galvan.output.trim().split('\n');
}

test.each([
  ['PORT', 'eighty'],
  ['GALVAN_ROLES', 'api,dancer'],
  ['GALVAN_DEFAULT_TIER', 'gold'],
  ['GALVAN_OPERATOR_KEY', 'short'],
  ['DATABASE_URL', 'mysql://user:hunter2@127.0.0.1/db'],
])('a bad %s stops the start with one line that names it', async (name, value) => {
  const lines = await refusal({ [name]: value });
  expect(lines).toEqual([expect.stringMatching(new RegExp(`^galvan: ${name} must`))]);
  expect(lines[0]).not.toContain('hunter2');
});

test('so do a port in use, a refused token and a database that is not there', async () => {
  const squatter = createServer().listen(0, '127.0.0.1');
  await once(squatter, 'listening');
  const [discord, database] = [await DiscordSimulator.start(), await createDatabase()];
  onTestFinished(() => Promise.all([squatter.close(), discord.stop(), database.drop()]));
  const live = {
    DISCORD_TOKEN: 'wrong',
    DISCORD_API_URL: discord.apiUrl,
    GALVAN_OPERATOR_KEY: 'x'.repeat(20),
  };

  expect(await refusal({ PORT: String(squatter.address().port) })).toEqual([
    expect.stringMatching(/PORT \d+ is already in use/),
  ]);
  expect(await refusal({ ...live, DATABASE_URL: database.url })).toEqual([
    'galvan: DISCORD_TOKEN was refused by Discord.',
  ]);
  expect(await refusal({ ...live, DATABASE_URL: `${database.url}_missing` })).toEqual([
    expect.stringContaining('DATABASE_URL does not answer'),
  ]);
}, 120_000);

test('an outside database whose user is no superuser is migrated once by simultaneous starts', async () => {
  const database = await createDatabase('template0');
  onTestFinished(() => database.drop());
  const url = new URL(database.url);
  await query(
    database.url,
    `create role plain login password 'plain'; grant galvan_tenant to plain; alter database ${url.pathname.slice(1)} owner to plain`,
  );
  url.username = url.password = 'plain';

  const runs = [1, 2].map(
    () => new GalvanProcess({ DISCORD_TOKEN: 'unused', DATABASE_URL: url.href }, ['migrate']),
  );
  expect(await Promise.all(runs.map(({ exited }) => exited))).toEqual([0, 0]);
  expect(runs.map(({ output }) => /Applied|up to date/.exec(output)?.[0]).sort()).toEqual([
    'Applied',
    'up to date',
  ]);
});
