// Holds the production install to its size, and has it draw a rank card from an outside database.
import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { DiscordSimulator } from '../dist/sandbox/discord/simulator.js';
import { until } from '../test/harness/until.ts';
import { scratchServer } from './scratch-database.js';

const MOST_MEGABYTES = 300;
const KEY = 'operator-key-for-this-check';

const folder = mkdtempSync(join(tmpdir(), 'galvan-bundle-'));
const START = [join(folder, 'bin/galvan.js'), 'start'];

async function addressOf(galvan) {
  for await (const line of createInterface(galvan.stdout)) {
    const [, url] = /listening on (\S+)/.exec(line) ?? [];
    if (url) return url;
  }
  throw new Error('Galvan did not start.');
}

async function drawCard(url, { id, ownerId }) {
  const headers = { authorization: `Bearer ${KEY}`, 'content-type': 'application/json' };
  const call = (path, more) => fetch(`${url}/v1/guilds/${id}/${path}`, { headers, ...more });
  const enabling = { method: 'PATCH', body: JSON.stringify({ enabled: true }) };
  await until('the server', async () => (await call('settings/leveling', enabling)).ok);
  const card = await call(`levels/${ownerId}/card`);
  assert.match((await card.text()).slice(0, 200), /^.PNG/);
  for (const page of ['/', '/docs']) assert.equal((await fetch(url + page)).status, 200);
}

async function runLive() {
  const [discord, { server, remove }] = [await DiscordSimulator.start(), await scratchServer()];
  const guild = discord.addGuild('Trial');
  const galvan = spawn(process.execPath, START, {
    cwd: folder,
    stdio: ['ignore', 'pipe', 'inherit'],
    env: {
      PORT: '0',
      DATABASE_URL: server.url('postgres'),
      DISCORD_TOKEN: discord.token,
      DISCORD_API_URL: discord.apiUrl,
      DISCORD_CDN_URL: discord.cdn.url,
      GALVAN_OPERATOR_KEY: KEY,
      GALVAN_DEFAULT_TIER: 'enterprise',
    },
  });
  const exited = once(galvan, 'exit');
  try {
    await drawCard(await addressOf(galvan), guild);
  } finally {
    galvan.kill('SIGINT');
    await exited;
    await discord.stop();
    await remove();
  }
}

function startWithoutDatabase() {
  // A PostgreSQL in one of these places is found without a PATH.
  if (['/usr/lib/postgresql/18', '/usr/pgsql-18'].some((path) => existsSync(path))) return;
  const env = { PORT: '0' };
  const { status, stderr } = spawnSync(process.execPath, START, {
    cwd: folder,
    env,
    timeout: 120_000,
  });
  assert.match(String(stderr), /^galvan: There is no database\. .*DATABASE_URL/);
  assert.equal(status, 1);
}

try {
  execFileSync(process.execPath, ['scripts/bundle.js', folder]);
  const megabytes = Math.round((Number.parseInt(execFileSync('du', ['-sk', folder])) * 1024) / 1e6);
  assert.ok(megabytes < MOST_MEGABYTES, `The production install takes ${megabytes} MB.`);
  await runLive();
  startWithoutDatabase();
  console.log(`The production install takes ${megabytes} MB, and works.`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
