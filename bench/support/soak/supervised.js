import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { until } from '../child.js';
import { progress } from '../fleet/figures.js';

const RESTART_AFTER_MS = 1000;
const HEALTH_EVERY_MS = 5000;
const TOLERATED_HEALTH_FAILURES = 5;
const START_WITHIN_MS = 180_000;
const STOP_WITHIN_MS = 30_000;
const PROBE = ['--expose-gc', '--import', new URL('memory-probe.js', import.meta.url).href];

/** A Galvan process under a supervisor, which starts it again when it exits or stays unhealthy. */
export class Supervised {
  starts = 0;
  refusedStarts = 0;
  /** Exits that nobody asked for, stops that took too long, and restarts for bad health. */
  breakdowns = [];
  /** Of all its starts: `{ at, level, text }`. */
  log = [];
  /** Of the latest start: `{ at, live, resident }`. */
  memory = [];
  /** Set while it listens. */
  url;
  #isWanted = true;
  #wasSignalled = false;

  /** `envOf` is given a label that is new for each start. */
  constructor(name, envOf, logFile) {
    Object.assign(this, { name, envOf, logFile });
  }

  start() {
    this.supervising = this.#supervise();
    return this.listens();
  }

  listens() {
    return until(`${this.name} to listen`, () => this.url, START_WITHIN_MS);
  }

  /** Resolves once it has exited. The supervisor then starts it again. */
  async end(signal) {
    const { child, exited } = this;
    this.#wasSignalled = true;
    child.kill(signal);
    const limit = setTimeout(() => {
      this.#breakDown(`still ran ${STOP_WITHIN_MS / 1000} s after ${signal}`);
      child.kill('SIGKILL');
    }, STOP_WITHIN_MS);
    const [code] = await exited;
    clearTimeout(limit);
    if (code) this.#breakDown(`exited with ${code} after ${signal}`);
  }

  async close() {
    this.#isWanted = false;
    this.#wasSignalled = true;
    this.child?.kill('SIGKILL');
    await this.supervising;
  }

  async answers(path) {
    if (!this.url) return false;
    try {
      const reply = await fetch(this.url + path, { signal: AbortSignal.timeout(HEALTH_EVERY_MS) });
      await reply.arrayBuffer();
      return reply.ok;
    } catch {
      return false;
    }
  }

  measureMemory() {
    if (this.url) this.child.kill('SIGUSR2');
  }

  async #supervise() {
    while (this.#isWanted) {
      await this.#runOnce();
      if (this.#isWanted) await sleep(RESTART_AFTER_MS);
    }
  }

  async #runOnce() {
    this.starts += 1;
    this.memory = [];
    this.#wasSignalled = false;
    this.child = spawn(process.execPath, [...PROBE, 'bin/galvan.js', 'start'], {
      env: { PATH: process.env.PATH, ...this.envOf(`${this.name}-${this.starts}`) },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    for (const stream of [this.child.stdout, this.child.stderr])
      createInterface(stream).on('line', (line) => this.#read(line));
    this.exited = once(this.child, 'close');
    const health = this.#watchHealth();

    const [code, signal] = await this.exited;
    clearInterval(health);
    const hadStarted = this.url !== undefined;
    this.url = undefined;
    if (this.#wasSignalled) return;
    if (hadStarted) this.#breakDown(`exited by itself with ${code ?? signal}`);
    else this.refusedStarts += 1;
  }

  #watchHealth() {
    const { child } = this;
    let failures = 0;
    return setInterval(async () => {
      if (!this.url || this.#wasSignalled) return;
      failures = (await this.answers('/healthz')) ? 0 : failures + 1;
      if (failures <= TOLERATED_HEALTH_FAILURES || child !== this.child) return;
      this.#breakDown('kept failing /healthz');
      await this.end('SIGKILL');
    }, HEALTH_EVERY_MS);
  }

  #read(line) {
    const at = performance.now();
    const entry = entryOf(line);
    if (entry.memory) return void this.memory.push({ at, ...entry.memory });
    this.logFile.write(`${this.name} ${line}\n`);
    this.url ??= /^Galvan is listening on (\S+)/.exec(line)?.[1];
    // The line for each request follows the load, and no fault.
    if (entry.level === 'info' && entry.requestId) return;
    const text = [entry.msg, entry.during, entry.err?.message].filter(Boolean).join(': ');
    this.log.push({ at, level: entry.level, text });
  }

  #breakDown(how) {
    progress(`${this.name} ${how}`);
    this.breakdowns.push(`${this.name} ${how}`);
  }
}

/** Outside its log, Galvan says only that it listens, that it waits its turn, or why it cannot start. */
function entryOf(line) {
  try {
    if (line.startsWith('{"')) return JSON.parse(line);
  } catch {
    return { level: 'info', msg: 'A line that a kill cut short' };
  }
  const isExpected = /^(Galvan is listening|The migration lock is taken|galvan: )/.test(line);
  return { level: isExpected ? 'info' : 'error', msg: line };
}
