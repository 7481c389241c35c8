import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ENTITIES } from '../../src/app.js';
import { migrate } from '../../src/platform/database/migrate.js';
import { scratchServer } from '../../scripts/scratch-database.js';

/** One real PostgreSQL server for the whole run, with a migrated database to copy from. */
export default async function start(project) {
  const { server, remove } = await scratchServer([
    'fsync=off',
    'full_page_writes=off',
    'autovacuum=off',
    'synchronous_commit=off',
  ]);
  try {
    await migrate(await server.ensureDatabase('migrated'), ENTITIES);
  } catch (error) {
    await remove();
    throw error;
  }
  project.provide('serverUrl', server.url('postgres'));
  const folder = mkdtempSync(join(tmpdir(), 'galvan-test-'));
  project.provide('commandLog', join(folder, 'commands'));
  project.provide('refusalLog', process.env.REFUSAL_LOG ?? join(folder, 'refusals'));
  project.provide('compileCache', join(folder, 'compiled'));
  return async () => {
    rmSync(folder, { recursive: true });
    await remove();
  };
}
