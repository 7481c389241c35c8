import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';

export const RELEASES = 'test/releases';

/** What the backups of the releases are sealed with. They hold demo data alone. */
export const RELEASE_SECRET = 'the-secret-of-the-demo-data-in-releases';

export function releases() {
  return readdirSync(RELEASES).map((version) => ({
    version,
    backup: join(RELEASES, version, 'backup.gz'),
    read: (file) => JSON.parse(gunzipSync(readFileSync(join(RELEASES, version, `${file}.gz`)))),
  }));
}
