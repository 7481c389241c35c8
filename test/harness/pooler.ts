import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { query } from './database.js';
import { need } from './needs.js';
import { temporaryFolder } from './process.js';
import { until } from './until.js';

const POOL = 'pool-with-its-own-name';

async function freePort() {
  const probe = createServer();
  await once(probe.listen(0, '127.0.0.1'), 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

/** The address of a database behind a PgBouncer with its stock settings, which ends with the test. */
export async function behindPooler(url, mode = 'session') {
  const { username, password, port: serverPort, pathname } = new URL(url);
  const [folder, port] = [temporaryFolder(), await freePort()];
  writeFileSync(join(folder, 'users'), `"${username}" "${password}"\n`);
  writeFileSync(
    join(folder, 'ini'),
    `[databases]
${POOL} = host=127.0.0.1 port=${serverPort} dbname=${pathname.slice(1)}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = ${join(folder, 'users')}
pool_mode = ${mode}
${process.getuid() === 0 ? 'user = nobody' : ''}
`,
  );
  const pooler = spawn(need('pgbouncer'), [join(folder, 'ini')], { stdio: 'ignore' });
  const exited = once(pooler, 'exit');
  onTestFinished(() => pooler.kill('SIGKILL') && exited);

  const pooled = Object.assign(new URL(url), { port, pathname: `/${POOL}` }).href;
  await until('the pooler', () => query(pooled, 'select 1').catch(() => false));
  return pooled;
}
