import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

export const OPERATOR_KEY = 'operator-key-for-benchmarks';

export async function until(what, check, timeoutMs = 300_000) {
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    const value = await check();
    if (value) return value;
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
    await sleep(50);
  }
}

/** A Node process whose work is measured. */
export class Child {
  output = '';

  constructor(args, env) {
    this.process = spawn(process.execPath, args, {
      env: { PATH: process.env.PATH, ...env },
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    this.process.stdout.on('data', (chunk) => (this.output += chunk));
    this.exited = once(this.process, 'exit');
  }

  /** The built Galvan. With BENCH_PROFILE set to a folder, it leaves a CPU profile there. */
  static async galvan(discord, databaseUrl, env = {}) {
    const { BENCH_PROFILE: folder } = process.env;
    const child = new Child(
      [...(folder ? ['--cpu-prof', `--cpu-prof-dir=${folder}`] : []), 'bin/galvan.js', 'start'],
      {
        PORT: '0',
        LOG_LEVEL: 'warn',
        DISCORD_TOKEN: discord.token,
        DISCORD_API_URL: discord.apiUrl,
        DATABASE_URL: databaseUrl,
        GALVAN_OPERATOR_KEY: OPERATOR_KEY,
        GALVAN_SECRET: 'a-secret-that-only-benchmarks-use',
        ...env,
      },
    );
    [, child.url] = await child.prints(/listening on (\S+)/);
    return child;
  }

  prints(pattern) {
    return until(`the output ${pattern}`, () => {
      if (this.process.exitCode !== null) throw new Error(`The process exited:\n${this.output}`);
      return pattern.exec(this.output);
    });
  }

  /** The most memory that it has held, in MB. Linux only. */
  get peakMegabytes() {
    const status = readFileSync(`/proc/${this.process.pid}/status`, 'utf8');
    return Math.round((Number(/VmHWM:\s+(\d+)/.exec(status)[1]) * 1024) / 1e6);
  }

  async stop() {
    this.process.kill('SIGTERM');
    await this.exited;
  }
}
