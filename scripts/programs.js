// The programs that Galvan and its tests run. As a script, it takes the missing ones from conda-forge.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { findInstalled } from '../src/platform/programs.ts';
import { PROGRAMS_FOLDER } from './steps.js';

/** `conda` is the package on conda-forge, where it has one. */
const PROGRAMS = {
  chromium: { otherNames: ['chromium-browser', 'google-chrome', 'google-chrome-stable'] },
  ffmpeg: { conda: 'ffmpeg' },
  openssl: { conda: 'openssl' },
  pgbouncer: { folders: ['/usr/sbin'] },
  psql: { conda: 'postgresql=18' },
  'redis-server': { conda: 'redis-server' },
};

export function findProgram(name) {
  if (name === 'chromium' && process.env.CHROMIUM_PATH) return process.env.CHROMIUM_PATH;
  const { otherNames = [], folders } = PROGRAMS[name];
  return [name, ...otherNames].flatMap((each) => findInstalled(each, folders))[0];
}

export const missingPrograms = () => Object.keys(PROGRAMS).filter((name) => !findProgram(name));

function hasDatabaseServer() {
  return findInstalled('postgres', ['/usr/lib/postgresql/18/bin', '/usr/pgsql-18/bin']).some(
    (path) => / 18\./.test(spawnSync(path, ['--version']).stdout),
  );
}

/** Returns whether nothing is left that conda-forge could give. */
export function installFromCondaForge() {
  const wanted = missingPrograms().flatMap((name) => PROGRAMS[name].conda ?? []);
  const packages = [...new Set(hasDatabaseServer() ? wanted : [...wanted, 'postgresql=18'])];
  if (packages.length === 0) return true;
  const [micromamba] = findInstalled('micromamba');
  if (!micromamba) return false;

  console.error(`Installing ${packages.join(', ')} from conda-forge, in ${PROGRAMS_FOLDER}…`);
  const action = existsSync(join(PROGRAMS_FOLDER, 'conda-meta')) ? 'install' : 'create';
  const options = ['-y', '-q', '-p', PROGRAMS_FOLDER, '--override-channels', '-c', 'conda-forge'];
  const stdio = ['ignore', 2, 2];
  return spawnSync(micromamba, [action, ...options, ...packages], { stdio }).status === 0;
}

if (import.meta.main) {
  if (!installFromCondaForge()) {
    console.error('Nothing was installed. It takes micromamba, and a way to conda-forge.');
    process.exitCode = 1;
  }
  const missing = missingPrograms();
  if (missing.length > 0) console.log(`Install from your system: ${missing.join(', ')}.`);
}
