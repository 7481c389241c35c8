// The steps that make a checkout ready. Each does nothing when its inputs are unchanged.
// This file runs before any package exists.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { recentNode } from '../bin/node24.js';

const root = fileURLToPath(new URL('..', import.meta.url));

/** What `npm run programs` takes from conda-forge. The system's own programs come first. */
export const PROGRAMS_FOLDER = join(root, '.programs');
process.env.PATH += delimiter + join(PROGRAMS_FOLDER, 'bin');

function fingerprint(paths) {
  const hash = createHash('sha256');
  for (const path of paths.sort()) hash.update(path).update(readFileSync(join(root, path)));
  return hash.digest('hex');
}

function filesIn(folder) {
  return readdirSync(join(root, folder), { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(join(root, path)).isFile() && !path.endsWith('.spec.ts'));
}

function ensure(doing, stampFile, inputs, run) {
  const stamp = join(root, stampFile);
  const wanted = fingerprint(inputs);
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return;

  console.error(`${doing}…`);
  const { status } = run({
    cwd: root,
    stdio: ['ignore', 2, 2],
    env: { ...process.env, GALVAN_SETTING_UP: '1' },
  });
  if (status !== 0) process.exit(status ?? 1);
  writeFileSync(stamp, wanted);
}

function runTool(options, script, ...args) {
  return spawnSync(recentNode(), [join(root, 'node_modules', script), ...args], options);
}

/** The dashboard, in `dist/web`, has a fingerprint of its own. */
function clearServerBuild() {
  const dist = join(root, 'dist');
  for (const name of existsSync(dist) ? readdirSync(dist) : []) {
    if (name !== 'web') rmSync(join(dist, name), { recursive: true });
  }
}

export function install() {
  const isPreparing = process.env.npm_lifecycle_event === 'prepare';
  ensure('Installing', 'node_modules/.installed', ['package-lock.json'], (options) =>
    isPreparing
      ? { status: 0 }
      : spawnSync('npm ci --include=dev --include=optional --no-audit --no-fund --loglevel=error', {
          ...options,
          shell: true,
        }),
  );
}

export function buildServer() {
  ensure(
    'Building the server',
    'dist/.built',
    ['package-lock.json', 'tsconfig.json', ...filesIn('src')],
    (options) => {
      clearServerBuild();
      return runTool(options, '@nestjs/cli/bin/nest.js', 'build');
    },
  );
}

export function buildDashboard() {
  ensure(
    'Building the dashboard',
    'dist/web/.built',
    ['package-lock.json', ...filesIn('web'), ...filesIn('openapi/sdk/src')].filter(
      (path) => path !== join('openapi/sdk/src/generated/types.ts'),
    ),
    (options) => runTool(options, 'vite/bin/vite.js', 'build', 'web'),
  );
}
