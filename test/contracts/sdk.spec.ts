import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { generateApi } from 'swagger-typescript-api';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Galvan } from '../../openapi/sdk/src/index.js';
import { OPERATOR_KEY, useWorld } from '../harness/world.js';

const world = useWorld({ env: { GALVAN_ALLOW_PRIVATE_URLS: 'true' } });
const run = promisify(execFile);
const project = mkdtempSync(join(tmpdir(), 'galvan-sdk-user-'));

/** An empty project with the packed SDK installed, as a developer would have it. */
beforeAll(async () => {
  const npm = (cwd, ...args) =>
    run('npm', [...args, '--offline', '--no-update-notifier', '--silent'], { cwd });
  const { stdout: tarball } = await npm('openapi/sdk', 'pack', '--pack-destination', project);
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  await npm(project, 'install', '--no-audit', '--no-fund', `./${tarball.trim()}`);
  symlinkSync(
    resolve('node_modules/standardwebhooks'),
    join(project, 'node_modules/standardwebhooks'),
    'junction',
  );
});
afterAll(() => rmSync(project, { recursive: true, force: true }));

/** The guide's code in one language, in order, as one program. */
function examples(language) {
  const blocks = readFileSync('docs/api.md', 'utf8').matchAll(/^```(\w+)\n(.*?)^```$/gms);
  return [...blocks].flatMap(([, found, code]) => (found === language ? code : [])).join('\n');
}

async function runGuide(command, args) {
  const guild = await world.guild();
  await world.chat([guild.alice, 3], [guild.bob, 2], [guild.carol, 1]);
  const variables = {
    GALVAN_URL: world.url,
    OPERATOR_KEY,
    GUILD_ID: guild.id,
    USER_ID: guild.alice.id,
  };
  const env = { PATH: process.env.PATH, ...variables };
  const { stdout } = await run(command, args, { cwd: project, env, timeout: 50_000 });
  return { guild, lines: stdout.trim().split('\n') };
}

test("the guide's script, on the packed SDK alone, makes a key, credits, pages and verifies a webhook", async () => {
  writeFileSync(join(project, 'guide.js'), examples('js'));
  const { guild, lines } = await runGuide(process.execPath, ['guide.js']);
  expect(lines).toEqual([
    '12.50',
    ...['1 alice 30', '2 bob 20', '3 carol 10'],
    'insufficient_funds',
    'earned 25',
    'points.moved 1.00',
    ...['points.moved', 'points.moved'],
  ]);
  expect(await world.balance(guild.alice)).toBe('13.50');
});

test("the guide's curl lines work", async () => {
  const { guild, lines } = await runGuide('sh', ['-ec', examples('sh')]);
  expect(JSON.parse(lines.at(-1))).toMatchObject({ user_id: guild.alice.id, balance: '5.00' });
});

function clientThrough(fetch, options = {}) {
  return new Galvan({ baseUrl: world.url, key: OPERATOR_KEY, fetch, ...options });
}

test('a credit whose answers are lost is retried, and paid once', async () => {
  const guild = await world.guild();
  const mishaps = [
    () => Promise.reject(new TypeError('fetch failed')),
    () => new Response('Bad gateway', { status: 502 }),
  ];
  const galvan = clientThrough(async (...request) => {
    const response = await fetch(...request);
    return mishaps.shift()?.() ?? response;
  });
  const credit = await galvan.creditPoints(guild.id, { user_id: guild.alice.id, amount: '5' });
  expect([mishaps, credit.balance, await world.balance(guild.alice)]).toEqual([[], '5.00', '5.00']);
});

test('a refusal is not retried, and an outage only so often', async () => {
  let calls = 0;
  const answering = (status) => async () => ((calls += 1), new Response('No', { status }));
  await expect(clientThrough(answering(409)).getHealth()).rejects.toMatchObject({ status: 409 });
  expect(calls).toBe(1);
  await expect(clientThrough(answering(429), { maxRetries: 1 }).getHealth()).rejects.toMatchObject({
    status: 429,
  });
  expect(calls).toBe(3);
  expect(() => clientThrough(fetch).getWallet('1', '..')).toThrow('path parameter');
});

test('an unrelated generator makes a working client from the same document', async () => {
  const guild = await world.guild();
  const spec = JSON.parse(readFileSync('openapi/openapi.json', 'utf8'));
  await generateApi({ spec, output: project, fileName: 'other.ts', silent: true });
  const { Api } = await import(join(project, 'other.ts'));
  const { v1 } = new Api({
    baseUrl: world.url,
    securityWorker: () => ({ headers: { authorization: `Bearer ${OPERATOR_KEY}` } }),
  });

  await v1.creditPoints(guild.id, { user_id: guild.alice.id, amount: '3' });
  const { data } = await v1.listRichest(guild.id, { limit: 5 });
  expect(data.data).toMatchObject([{ user_id: guild.alice.id, balance: '3.00' }]);
});
