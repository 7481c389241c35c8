import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import pg from 'pg';
import { readIfPresent, StoredSecrets } from '../../config/stored-secrets.js';
import { StartError } from '../../errors.js';
import { type Placement, placeServer } from './placement.js';

const USER = 'galvan';

/** A real PostgreSQL server on loopback, owned by one Galvan process at a time. */
export class EmbeddedServer {
  private port = 0;

  private constructor(
    readonly placement: Placement,
    private readonly password: string,
    private readonly tuning: readonly string[],
  ) {}

  /** Starts the server, or takes over the one that a killed process left running. */
  static async start(dataDirectory: string, tuning: string[] = []): Promise<EmbeddedServer> {
    const server = EmbeddedServer.at(dataDirectory, tuning);
    if (server.otherOwner) {
      throw new StartError(
        `GALVAN_DATA_DIR is in use by process ${server.otherOwner}. To run several processes, set DATABASE_URL.`,
      );
    }
    writeFileSync(server.ownerFile, String(process.pid));
    if (!existsSync(server.cluster)) await server.initialise();
    await server.launch();
    return server;
  }

  /** Joins the server that another process owns, and will leave it running. Else starts it. */
  static async visit(dataDirectory: string): Promise<EmbeddedServer> {
    const server = EmbeddedServer.at(dataDirectory, []);
    if (!server.otherOwner) return EmbeddedServer.start(dataDirectory);
    await server.launch();
    return server;
  }

  private static at(dataDirectory: string, tuning: string[]): EmbeddedServer {
    const password = new StoredSecrets(dataDirectory).obtain('database-password');
    return new EmbeddedServer(placeServer(dataDirectory), password, tuning);
  }

  url(database: string): string {
    return `postgres://${USER}:${this.password}@127.0.0.1:${this.port}/${database}`;
  }

  async ensureDatabase(name: string): Promise<string> {
    const client = new pg.Client(this.url('postgres'));
    await client.connect();
    try {
      const known = await client.query('select from pg_database where datname = $1', [name]);
      if (!known.rowCount) await client.query(`create database ${pg.escapeIdentifier(name)}`);
    } finally {
      await client.end();
    }
    return this.url(name);
  }

  async stop(): Promise<void> {
    if (this.otherOwner) return;
    await this.run('pg_ctl', ['stop', '--wait', '--mode=fast', '-D', this.cluster]);
    rmSync(this.ownerFile, { force: true });
  }

  /** Stops the server and deletes its data. */
  async destroy(): Promise<void> {
    await this.stop();
    rmSync(this.placement.home, { recursive: true, force: true });
  }

  /** Starts the server if it is not running, on the same port as before if it had one. */
  async launch(): Promise<void> {
    if ((await this.run('pg_ctl', ['status', '-D', this.cluster])).ok) {
      this.port = Number(readIfPresent(join(this.cluster, 'postmaster.pid'))?.split('\n')[3]);
      return;
    }
    this.port ||= await freePort();
    const log = join(this.placement.home, 'postgres.log');
    const settings = [
      `port=${this.port}`,
      'listen_addresses=127.0.0.1',
      'unix_socket_directories=',
      'max_connections=200',
      'jit=off',
      // The WAL writer then writes a batch's log while the batch goes on. Commits stay as durable.
      'wal_buffers=32MB',
      'wal_writer_delay=10ms',
      ...this.tuning,
    ];
    const options = settings.map((setting) => `-c ${setting}`).join(' ');
    const started = await this.run('pg_ctl', [
      'start',
      '--wait',
      '-D',
      this.cluster,
      '-l',
      log,
      '-o',
      options,
    ]);
    if (!started.ok) throw new StartError(`The embedded database did not start: see ${log}.`);
  }

  private get cluster(): string {
    return join(this.placement.home, 'cluster');
  }

  private get ownerFile(): string {
    return join(this.placement.home, 'owner.pid');
  }

  private get otherOwner(): number | undefined {
    const owner = Number(readIfPresent(this.ownerFile));
    const isRunning = existsSync(join(this.cluster, 'postmaster.pid'));
    return owner && owner !== process.pid && isRunning && isAlive(owner) ? owner : undefined;
  }

  /** Builds the cluster beside its place, so that an interrupted first start leaves none. */
  private async initialise(): Promise<void> {
    const { home, user } = this.placement;
    const draft = join(home, 'cluster.new');
    const passwordFile = join(home, 'password');
    rmSync(draft, { recursive: true, force: true });
    writeFileSync(passwordFile, this.password, { mode: 0o600 });
    if (user.uid && user.gid) chownSync(passwordFile, user.uid, user.gid);

    const result = await this.run('initdb', [
      `--pgdata=${draft}`,
      `--username=${USER}`,
      `--pwfile=${passwordFile}`,
      '--auth=scram-sha-256',
      '--encoding=UTF8',
      '--locale=C',
      '--locale-provider=builtin',
      '--builtin-locale=C.UTF-8',
    ]);
    rmSync(passwordFile);
    if (!result.ok) throw new StartError(`The embedded database was not created: ${result.error}`);
    renameSync(draft, this.cluster);
  }

  /** Detached, so that Ctrl-C reaches Galvan alone and the server outlasts the last commit. */
  private async run(program: string, args: string[]): Promise<{ ok: boolean; error: string }> {
    const { binaries, home, user } = this.placement;
    const child = spawn(join(binaries, 'bin', program), args, {
      ...user,
      cwd: home,
      env: { PATH: process.env.PATH, SYSTEMROOT: process.env.SYSTEMROOT, LC_ALL: 'C' },
      detached: true,
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    let error = '';
    child.stderr.on('data', (chunk: Buffer) => (error += chunk.toString()));
    await once(child, 'exit');
    child.stderr.destroy();
    return { ok: child.exitCode === 0, error: error.replace(/\s+/g, ' ').trim() };
  }
}

function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
  } catch {
    return false;
  }
  // A killed process that nobody has reaped yet still takes signals.
  return !/\) Z /.test(readIfPresent(`/proc/${pid}/stat`) ?? '');
}

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const address = probe.address();
  await once(probe.close(), 'close');
  if (typeof address !== 'object' || !address) throw new Error('The probe has no port.');
  return address.port;
}
