import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { scratchServer } from '../../scripts/scratch-database.js';
import { query } from '../harness/database.js';
import { GalvanProcess } from '../harness/process.js';

const PASSWORD = "a/b@c:d#e?f%'g";

test.each(['docker/compose.yaml', 'docker/compose.split.yaml'])(
  '%s keeps the password out of the address',
  (file) => {
    const services = Object.values(parse(readFileSync(file, 'utf8'), { merge: true }).services);
    for (const { environment } of services.filter(({ build }) => build)) {
      expect(environment).toMatchObject({
        DATABASE_URL: 'postgres://galvan@postgres:5432/galvan',
        PGPASSWORD: '${POSTGRES_PASSWORD:?}',
      });
    }
  },
);

test("Compose's user migrates with any password, and is no superuser", async () => {
  const { server, remove } = await scratchServer(['fsync=off']);
  onTestFinished(remove);
  const admin = new URL(server.url('postgres'));
  // The embedded server's own superuser has the name that the script gives Galvan's user.
  const script = readFileSync('docker/create-user.sql', 'utf8')
    .replace(/\bgalvan\b/g, 'composed')
    .replace('current_user password null', 'current_user login');
  execFileSync('psql', ['-v', 'ON_ERROR_STOP=1', admin.href], {
    input: script,
    env: { PATH: process.env.PATH, POSTGRES_PASSWORD: PASSWORD },
  });

  const DATABASE_URL = `postgres://composed@${admin.host}/composed`;
  const migration = new GalvanProcess({ DATABASE_URL, PGPASSWORD: PASSWORD }, ['migrate']);
  expect([await migration.exited, migration.output]).toEqual([
    0,
    expect.stringMatching(/^Applied/),
  ]);
  expect(
    await query(
      admin.href,
      `select rolsuper, rolcreaterole from pg_roles where rolname = 'composed'`,
    ),
  ).toEqual([{ rolsuper: false, rolcreaterole: false }]);
}, 120_000);
