import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { until } from './until.ts';

/** A Redis on a free loopback port. It saves nothing, so it comes back empty. */
export class RedisServer {
  get url() {
    return `redis://127.0.0.1:${this.port}`;
  }

  async start() {
    if (this.child) return;
    if (!this.port) {
      const probe = createServer().listen(0, '127.0.0.1');
      await once(probe, 'listening');
      this.port = probe.address().port;
      await once(probe.close(), 'close');
    }
    const args = ['--bind', '127.0.0.1', '--port', this.port, '--save', ''];
    this.child = spawn('redis-server', args, { cwd: tmpdir() });
    let output = '';
    this.child.stdout.on('data', (chunk) => (output += chunk));
    await until('Redis to start', () => output.includes('Ready to accept connections'));
  }

  async kill() {
    if (this.child?.kill('SIGKILL')) await once(this.child, 'close');
    this.child = undefined;
  }
}
