import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EmbeddedServer } from '../dist/platform/database/embedded/embedded-server.js';

/** A PostgreSQL server in a temporary folder, which `remove` stops and deletes. */
export async function scratchServer(tuning = []) {
  const folder = mkdtempSync(join(tmpdir(), 'galvan-'));
  chmodSync(folder, 0o755);
  const server = await EmbeddedServer.start(folder, tuning);
  return {
    server,
    async remove() {
      await server.destroy();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
