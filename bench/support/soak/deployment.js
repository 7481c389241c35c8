import { createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { CONNECTIONS_BESIDE_POOL } from '../../../dist/platform/database/hosting.js';
import { DiscordSimulator } from '../../../dist/sandbox/discord/simulator.js';
import { MovableClock } from '../../../dist/sandbox/movable-clock.js';
import { scratchServer } from '../../../scripts/scratch-database.js';
import { Api } from '../../../test/harness/api.ts';
import { RedisServer } from '../../../test/harness/redis-server.ts';
import { tcpRelay } from '../../../test/harness/tcp-relay.ts';
import { OPERATOR_KEY } from '../child.js';
import { Supervised } from './supervised.js';

export const POOL_SIZE = 4;
export const USER = 'soak';
const ROLES = {
  proxy: 'proxy',
  api: 'api',
  gateway: 'gateway',
  worker: 'worker',
  otherGateway: 'gateway',
  otherWorker: 'worker',
};
const CONNECTION_LIMIT = Object.keys(ROLES).length * (POOL_SIZE + CONNECTIONS_BESIDE_POOL);
const COUNT_CONNECTIONS_EVERY_MS = 200;
const MEASURE_MEMORY_EVERY_MS = 10_000;

/** Galvan's processes, and everything outside that they need. */
export class Deployment {
  processes = {};
  /** The most that one process was seen to hold. */
  connections = { most: 0, holder: 'none', samples: 0 };
  #cleanups = [];

  async open(logPath) {
    this.folder = mkdtempSync(join(tmpdir(), 'galvan-soak-'));
    this.#cleanups.push(() => rmSync(this.folder, { recursive: true, force: true }));
    this.logFile = createWriteStream(logPath ?? join(this.folder, 'log'));
    this.#cleanups.push(() => new Promise((resolve) => this.logFile.end(resolve)));
    await this.#openDatabase();

    this.redis = new RedisServer();
    this.#cleanups.push(() => this.redis.kill());
    await this.redis.start();

    // Servers that are added before the start are old, so the bot greets none of them.
    this.clock = new MovableClock(new Date('2024-01-01'));
    this.discord = await DiscordSimulator.start({ clock: this.clock, shards: 2, latencyMs: 20 });
    this.#cleanups.push(() => this.discord.stop());
    this.toDiscord = await this.#relay(this.discord.apiUrl);
  }

  async startGalvan() {
    this.clock.advanceTo(new Date());
    for (const name of Object.keys(ROLES)) {
      const galvan = new Supervised(name, (label) => this.#envOf(name, label), this.logFile);
      this.processes[name] = galvan;
      this.#cleanups.push(() => galvan.close());
    }
    const { proxy, ...others } = this.processes;
    this.proxyPort = new URL(await proxy.start()).port;
    this.toProxy = await this.#relay(proxy.url);
    await Promise.all(Object.values(others).map((galvan) => galvan.start()));

    this.api = new Api(others.api, OPERATOR_KEY);
    this.#every(COUNT_CONNECTIONS_EVERY_MS, () => this.#countConnections());
    this.#every(MEASURE_MEMORY_EVERY_MS, () => this.all.forEach((each) => each.measureMemory()));
  }

  async close() {
    for (const cleanup of this.#cleanups.toReversed()) await cleanup();
  }

  get all() {
    return Object.values(this.processes);
  }

  /** As the superuser, who cannot write here. */
  async read(text, values) {
    return (await this.reader.query(text, values)).rows;
  }

  databaseUrl(label) {
    const address = new URL(this.server.url(USER));
    return Object.assign(address, { username: USER, search: `application_name=${label}` }).href;
  }

  async #openDatabase() {
    const { server, remove } = await scratchServer();
    this.#cleanups.push(remove);
    this.server = server;
    const admin = new pg.Client(server.url('postgres'));
    await admin.connect();
    const password = pg.escapeLiteral(admin.password);
    await admin.query(`
      create role galvan_tenant nologin;
      create role ${USER} login password ${password} connection limit ${CONNECTION_LIMIT};
      grant galvan_tenant to ${USER}`);
    await admin.query(`create database ${USER} owner ${USER}`);
    await admin.end();

    const options = '-c default_transaction_read_only=on';
    this.reader = new pg.Pool({ connectionString: server.url(USER), options, max: 2 });
    // A restart of the server breaks its connections. The pool then opens others.
    this.reader.on('error', () => undefined);
    this.#cleanups.push(() => this.reader.end());
  }

  #envOf(name, label) {
    const isProxy = name === 'proxy';
    return {
      NODE_COMPILE_CACHE: join(this.folder, 'compiled'),
      PORT: (isProxy && this.proxyPort) || '0',
      GALVAN_ROLES: ROLES[name],
      GALVAN_DATA_DIR: this.folder,
      GALVAN_OPERATOR_KEY: OPERATOR_KEY,
      GALVAN_SECRET: 'a-secret-that-only-benchmarks-use',
      GALVAN_PROXY_SECRET: 'a-proxy-secret-that-only-benchmarks-use',
      ...(!isProxy && { GALVAN_PROXY_URL: this.toProxy.url }),
      DISCORD_TOKEN: this.discord.token,
      DISCORD_API_URL: this.toDiscord.url,
      DATABASE_URL: this.databaseUrl(label),
      DATABASE_POOL_SIZE: String(POOL_SIZE),
      REDIS_URL: this.redis.url,
    };
  }

  async #countConnections() {
    const [top] = await this.read(
      `select application_name as holder, count(*)::integer as held from pg_stat_activity
       where usename = $1 and application_name not in ('', 'neighbour')
       group by 1 order by 2 desc limit 1`,
      [USER],
    ).catch(() => []);
    if (!top) return;
    this.connections.samples += 1;
    if (top.held > this.connections.most)
      Object.assign(this.connections, { most: top.held, holder: top.holder });
  }

  async #relay(target) {
    const relay = await tcpRelay(target);
    this.#cleanups.push(relay.close);
    return relay;
  }

  #every(ms, action) {
    const timer = setInterval(action, ms);
    this.#cleanups.push(() => clearInterval(timer));
  }
}
