import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inject, onTestFinished } from 'vitest';
import { Api } from './api.js';
import { until } from './until.js';
import { OPERATOR_KEY } from './world.js';

/** A sandbox that plays its demo's past takes most of a minute on a busy machine. */
const STARTS_WITHIN_MS = 110_000;

/** A folder that lasts for the test. */
export function temporaryFolder(whenOver = onTestFinished) {
  const folder = mkdtempSync(join(tmpdir(), 'galvan-test-'));
  chmodSync(folder, 0o755);
  whenOver(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The built `galvan` command in a process of its own, which ends with the test. */
export class GalvanProcess {
  output = '';

  constructor(env, args = ['start'], whenOver = onTestFinished) {
    this.child = spawn(process.execPath, ['bin/galvan.js', ...args], {
      env: {
        PATH: process.env.PATH,
        NODE_COMPILE_CACHE: inject('compileCache'),
        PORT: '0',
        GALVAN_DEMO_DATA: 'false',
        GALVAN_DATA_DIR: env.GALVAN_DATA_DIR ?? temporaryFolder(),
        ...env,
      },
    });
    this.child.stdout.on('data', (chunk) => (this.output += chunk));
    this.child.stderr.on('data', (chunk) => (this.output += chunk));
    this.exited = once(this.child, 'close').then(([code]) => code);
    whenOver(() => this.end('SIGTERM'));
  }

  /** One that serves the given simulator from the given database. */
  static async live(discord, database, env = {}, whenOver = onTestFinished) {
    const variables = {
      DISCORD_TOKEN: discord.token,
      DISCORD_API_URL: discord.apiUrl,
      DISCORD_CDN_URL: discord.cdn.url,
      DATABASE_URL: database.url,
      GALVAN_OPERATOR_KEY: OPERATOR_KEY,
      GALVAN_SECRET: 'a-secret-that-only-the-tests-use',
      ...env,
    };
    const galvan = new GalvanProcess(variables, ['start'], whenOver);
    [, galvan.url] = await galvan.prints(/listening on (\S+)/);
    galvan.api = new Api(galvan, OPERATOR_KEY);
    return galvan;
  }

  prints(pattern) {
    return until(
      `the output ${pattern}`,
      () => {
        if (this.child.exitCode !== null && !pattern.test(this.output))
          throw new Error(`Galvan exited:\n${this.output}`);
        return pattern.exec(this.output);
      },
      STARTS_WITHIN_MS,
    );
  }

  end(signal) {
    this.child.kill(signal);
    return this.exited;
  }
}
