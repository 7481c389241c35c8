import { fork } from 'node:child_process';
import { once } from 'node:events';
import { globSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { resolve } from 'node:path';

const DATA = resolve(process.env.GALVAN_DATA_DIR ?? '.galvan');
const STARTED = 'Galvan is listening';

/** Loading them is most of a start, and no edit changes them. */
function packagesInUse() {
  const names = globSync('dist/**/*.js', { exclude: ['dist/web'] }).flatMap((path) =>
    [...readFileSync(path, 'utf8').matchAll(/^import .* from '([^.].*)';$/gm)].map(
      ([, name]) => name,
    ),
  );
  return [...new Set(['reflect-metadata', ...names])];
}

/** Galvan in a child process, on a port of its own behind `publicUrl`. */
export class Server {
  packages = packagesInUse();
  hasStarted = false;

  constructor(port, publicUrl) {
    this.url = `http://127.0.0.1:${port}`;
    this.env = {
      PUBLIC_URL: publicUrl,
      NODE_COMPILE_CACHE: resolve('node_modules/.cache/dev'),
      ...process.env,
      HOST: '127.0.0.1',
      PORT: String(port),
    };
  }

  static async create(publicUrl) {
    const probe = createServer().listen(0, '127.0.0.1');
    await once(probe, 'listening');
    const { port } = probe.address();
    await once(probe.close(), 'close');
    return new Server(port, publicUrl);
  }

  get isRunning() {
    return this.child?.exitCode === null && this.child.signalCode === null;
  }

  /** Returns whether it started. A killed Galvan leaves its database running for the next. */
  async restart() {
    await this.end('SIGKILL');
    if (this.isStopping) return false;
    this.child = this.spare?.connected ? this.spare : this.fork();
    this.child.send('start');
    const isUp = await this.started();
    if (this.isStopping) return false;
    if (!isUp) console.error('The server has stopped. The next edit starts it again.');
    this.spare = this.fork();
    return isUp;
  }

  async stop() {
    this.isStopping = true;
    if (this.spare !== this.child) this.spare?.kill('SIGKILL');
    await this.end('SIGINT');
    // A server that died while loading has left the database running.
    if (globSync('postgres/cluster/postmaster.pid', { cwd: DATA }).length === 0) return;
    const { EmbeddedServer } =
      await import('../../dist/platform/database/embedded/embedded-server.js');
    await (await EmbeddedServer.visit(DATA)).stop();
  }

  fork() {
    return fork(new URL('spare.js', import.meta.url), this.packages, {
      env: this.env,
      stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
    });
  }

  /** After the first start, only the new API key is worth repeating from the greeting. */
  started() {
    return new Promise((answer) => {
      this.child.once('exit', () => answer(false));
      this.child.stdout.setEncoding('utf8').on('data', (text) => {
        const isGreeting = text.includes(STARTED);
        const isRepeat = isGreeting && this.hasStarted;
        process.stdout.write(isRepeat ? (/^ *API key.*\n/m.exec(text)?.[0] ?? '') : text);
        if (!isGreeting) return;
        this.hasStarted = true;
        answer(true);
      });
    });
  }

  async end(signal) {
    if (!this.isRunning) return;
    this.child.kill(signal);
    await once(this.child, 'exit');
  }
}
