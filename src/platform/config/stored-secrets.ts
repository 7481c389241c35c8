import { randomBytes } from 'node:crypto';
import { linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf, StartError } from '../errors.js';

/** Generated secrets, one owner-only file each, under the data directory. */
export class StoredSecrets {
  private readonly directory: string;

  constructor(dataDirectory: string) {
    this.directory = join(dataDirectory, 'secrets');
  }

  find(name: string): string | undefined {
    return readIfPresent(join(this.directory, name));
  }

  forget(name: string): void {
    rmSync(join(this.directory, name), { force: true });
  }

  /** The stored value. Processes that start together agree on one, since a link never overwrites. */
  obtain(name: string, generate = () => randomBytes(32).toString('base64url')): string {
    const path = join(this.directory, name);
    const known = readIfPresent(path);
    if (known) return known;

    const draft = `${path}.${process.pid}`;
    try {
      mkdirSync(this.directory, { recursive: true });
      writeFileSync(draft, generate(), { mode: 0o600, flush: true });
      linkSync(draft, path);
      rmSync(draft);
    } catch (error) {
      if (!readIfPresent(path)) {
        throw new StartError(`GALVAN_DATA_DIR cannot be written: ${messageOf(error)}.`);
      }
      rmSync(draft, { force: true });
    }
    return readFileSync(path, 'utf8');
  }
}

export function readIfPresent(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return undefined;
  }
}
