// Installs Galvan as an operator would, from its tarball and from its git URL, each in an empty
// folder, and has the installed `galvan start` pay a week's winners and serve the dashboard.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { startSandbox } from './sandbox-process.js';

// Nothing of the checkout may help, least of all its Node.
const PATH = process.env.PATH.split(delimiter)
  .filter((folder) => !folder.includes('node_modules'))
  .join(delimiter);
const env = { ...process.env, PATH, npm_lifecycle_event: undefined };

function npm(cwd, ...args) {
  execFileSync('npm', [...args, '--loglevel=error'], {
    cwd,
    env,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
}

async function use({ url, api }) {
  const [leader] = (await api('voltage/leaderboard')).data;
  const before = await api(`wallets/${leader.user_id}`);
  await api('rewards/distributions', {});
  const after = await api(`wallets/${leader.user_id}`);
  assert.ok(Number(after.balance) > Number(before.balance), 'The leader was not paid.');
  assert.equal((await api('ledger/verification')).balanced, true);

  const page = await (await fetch(url)).text();
  const script = await fetch(url + /<script[^>]* src="([^"]+)"/.exec(page)[1]);
  assert.match(script.headers.get('content-type'), /javascript/);
  assert.equal((await fetch(`${url}/docs`)).status, 200);
}

async function check(folder, source) {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{}');
  npm(folder, 'install', source, '--no-audit', '--no-fund');
  const sandbox = await startSandbox({ PATH }, [join(folder, 'node_modules/.bin/galvan')], folder);
  try {
    await use(sandbox);
  } finally {
    assert.equal(await sandbox.stop(), 0);
  }
  console.log(`Installed from ${source}, it works.`);
}

const scratch = mkdtempSync(join(tmpdir(), 'galvan-install-'));
chmodSync(scratch, 0o755);
try {
  npm('.', 'pack', '--pack-destination', scratch);
  await check(join(scratch, 'packed'), join(scratch, readdirSync(scratch)[0]));
  await check(join(scratch, 'cloned'), `git+${pathToFileURL(process.cwd())}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
