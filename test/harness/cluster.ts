import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { scratchServer } from '../../scripts/scratch-database.js';
import { DiscordSimulator } from '../../src/sandbox/discord/simulator.js';
import { Api } from './api.js';
import { GalvanProcess } from './process.js';
import { until } from './until.js';
import { OPERATOR_KEY } from './world.js';

const ROLES = {
  api: 'api',
  worker: 'worker',
  gateway: 'gateway',
  otherGateway: 'gateway',
  proxy: 'proxy',
};

/** Each role as a process of its own, and two gateways, on a PostgreSQL server of their own. */
export class Cluster {
  processes = {};
  api = new Api(this, OPERATOR_KEY);
  #cleanups = [];

  async open() {
    this.folder = mkdtempSync(join(tmpdir(), 'galvan-test-'));
    this.#cleanups.push(() => rmSync(this.folder, { recursive: true, force: true }));
    const { server, remove } = await scratchServer(['fsync=off']);
    this.#cleanups.push(remove);
    this.server = server;
    this.database = { url: await server.ensureDatabase('cluster') };
    // An idle connection fails when a test restarts the server. The pool then opens another.
    this.pool = new pg.Pool({ connectionString: this.database.url }).on('error', () => undefined);
    this.#cleanups.push(() => this.pool.end());
    this.discord = await DiscordSimulator.start({
      shards: 2,
      routeLimits: 'generous',
      openApiFile: process.env.DISCORD_OPENAPI,
    });
    this.#cleanups.push(() => this.discord.stop());
    // Two at a time, so that none is starved of a small machine's cores.
    await Promise.all([this.start('api'), this.start('worker')]);
    await Promise.all([this.start('gateway'), this.start('otherGateway')]);
    await this.sharedBy(2);
  }

  async close() {
    for (const cleanup of this.#cleanups.toReversed()) await cleanup();
  }

  get url() {
    return this.processes.api.url;
  }

  async start(name, extraEnv = {}) {
    const env = { GALVAN_ROLES: ROLES[name], GALVAN_DATA_DIR: this.folder, ...extraEnv };
    this.processes[name] = await GalvanProcess.live(this.discord, this.database, env, (end) =>
      this.#cleanups.push(end),
    );
  }

  kill(name) {
    return this.processes[name].end('SIGKILL');
  }

  async sql(text, values = []) {
    return (await this.pool.query(text, values)).rows;
  }

  /** Waits until this many processes hold the shards, and both are connected. */
  sharedBy(count) {
    return until(`${count} holders of shards`, async () => {
      const holders = await this.sql(
        'select holder_id from shard_leases join gateway_processes on id = holder_id',
      );
      const connected = [...this.discord.gateway.sessions.values()].filter(({ socket }) => socket);
      const distinct = new Set(holders.map((row) => row.holder_id));
      return holders.length === 2 && distinct.size === count && connected.length === 2;
    });
  }

  /** Waits until all that Discord has sent so far is committed. */
  async committed() {
    const sent = [...this.discord.gateway.sessions.values()].map(({ id, sequence }) => [
      id,
      sequence,
    ]);
    await until('the events to be committed', async () => {
      const rows = await this.sql('select session_id, sequence from shard_checkpoints');
      return sent.every(([id, sequence]) =>
        rows.some((row) => row.session_id === id && Number(row.sequence) >= sequence),
      );
    });
  }

  async settle() {
    await this.committed();
    await until('the jobs to be done', async () => {
      const open = await this.sql(`
        select from outbox
        where state in ('ready', 'queued', 'running') or (state = 'retrying' and attempts > 0)
          or (state in ('scheduled', 'retrying') and due_at <= now())
        union all select from member_requests where answered_at is null and job is not null`);
      return open.length === 0;
    });
  }

  /** Spares a test the 15 seconds for which interrupted jobs stay leased. */
  endJobLeases() {
    return this.sql(`update outbox set lease_ends_at = now() where state in ('queued', 'running')`);
  }

  /** The errors that the running processes have logged since the last call. */
  takeErrors() {
    return Object.values(this.processes).flatMap((galvan) => {
      const lines = galvan.output.split('\n');
      galvan.output = '';
      return lines.filter((line) => /"level":(50|60|"error"|"fatal")/.test(line));
    });
  }
}
