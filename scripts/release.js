// Keeps what later versions are held against, in test/releases/VERSION: the OpenAPI document, the
// commands and settings, and a backup of the sandbox with what its API answered.
import { chmodSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { createApp } from '../dist/app.js';
import { backUp } from '../dist/cli/backup.js';
import { withClient } from '../dist/platform/database/connection.js';
import { Installation } from '../dist/installation.js';
import { CatalogService, Config, hashToken } from '../dist/platform/index.js';
import { VERSION } from '../dist/platform/version.js';
import { DiscordSimulator } from '../dist/sandbox/discord/simulator.js';
import { declarationsOf } from './reference/declarations.js';
import { RELEASE_SECRET, RELEASES } from './releases/releases.js';
import { startSandbox } from './sandbox-process.js';

const KEY = 'a-key-for-reading-the-demo-data';
/** Lists of stored things, whose answers do not depend on the day. */
const LISTS = [
  'points/leaderboard',
  'levels',
  'moderation/cases',
  'moderation/notes',
  'voltage/winners',
  'shop/purchases',
  'settings/general',
  'settings/rewards',
];

async function fill(env) {
  const sandbox = await startSandbox(env);
  try {
    await sandbox.api('rewards/distributions', {});
    return sandbox.guildId;
  } finally {
    await sandbox.stop();
  }
}

async function answersOf(app, guildId) {
  const answers = {};
  async function read(path) {
    const url = `/v1/guilds/${guildId}/${path}`;
    const reply = await app.inject({ url, headers: { authorization: `Bearer ${KEY}` } });
    if (reply.statusCode !== 200) throw new Error(`${path}: ${reply.body}`);
    return (answers[url] = reply.json());
  }
  for (const path of LISTS) {
    if ((await read(path)).data?.length === 0) throw new Error(`The demo data has no ${path}.`);
  }
  for (const { user_id: userId } of (await read('points/leaderboard')).data)
    for (const path of ['', '/transactions']) await read(`wallets/${userId}${path}`);
  // Codes are encrypted, so reading them shows that the secret still opens them.
  for (const { id } of (await read('vouchers')).data) await read(`vouchers/${id}/codes`);
  return answers;
}

async function assertEveryModuleHasRows(app, url) {
  const empty = [];
  await withClient(url, async (client) => {
    for (const { feature, entities } of app.get(CatalogService).declarations) {
      const tables = entities.map(({ meta }) => `(select from ${meta.tableName} limit 1)`);
      if (tables.length > 0 && !(await client.query(tables.join(' union all '))).rowCount)
        empty.push(feature.id);
    }
  });
  if (empty.length > 0) throw new Error(`These modules need a seed: ${empty.join(', ')}.`);
}

const folder = join(RELEASES, VERSION);
const env = {
  GALVAN_DATA_DIR: mkdtempSync(join(tmpdir(), 'galvan-release-')),
  GALVAN_SECRET: RELEASE_SECRET,
};
chmodSync(env.GALVAN_DATA_DIR, 0o755);
const installation = new Installation(env);
const discord = await DiscordSimulator.start();
let app;
try {
  const guildId = await fill(env);
  const databaseUrl = await installation.openDatabase();
  const resolved = {
    databaseUrl,
    discordToken: discord.token,
    operatorKeyHash: hashToken(KEY),
    secret: RELEASE_SECRET,
    sandbox: false,
  };
  const variables = { GALVAN_ROLES: 'api', DISCORD_API_URL: discord.apiUrl, LOG_LEVEL: 'warn' };
  app = await createApp(new Config(variables, resolved));
  await app.listen(0, '127.0.0.1');
  await assertEveryModuleHasRows(app, databaseUrl);

  const files = {
    'openapi.json': JSON.parse(readFileSync('openapi/openapi.json', 'utf8')),
    'declarations.json': declarationsOf(app),
    'answers.json': await answersOf(app, guildId),
  };
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const [name, content] of Object.entries(files))
    writeFileSync(join(folder, `${name}.gz`), gzipSync(JSON.stringify(content)));
  await backUp(databaseUrl, join(folder, 'backup.gz'), RELEASE_SECRET);
  console.log(`Wrote ${folder}.`);
} finally {
  await app?.close();
  await discord.stop();
  await installation.close();
  rmSync(env.GALVAN_DATA_DIR, { recursive: true, force: true });
}
