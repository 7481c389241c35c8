import { spawnSync } from 'node:child_process';
import { hash } from 'node:crypto';
import { chownSync, lstatSync, mkdirSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { copyBinaries, installedBinaries, packagedBinaries } from './binaries.js';

/** Where the server's files are, and who it runs as. */
export interface Placement {
  readonly binaries: string;
  /** Holds the cluster and its log. */
  readonly home: string;
  readonly user: { uid?: number; gid?: number };
  /** Whether the files are outside the data directory, which then holds a link to them. */
  readonly relocated: boolean;
}

const NOBODY = { uid: 65534, gid: 65534 };
const REACHABLE_FOLDER = '/var/lib/galvan';

/**
 * PostgreSQL refuses to run as root, so under root it runs as `nobody`. That user cannot enter a
 * private home folder; the files then live under /var/lib, with a link in the data directory.
 */
export function placeServer(dataDirectory: string): Placement {
  const link = join(dataDirectory, 'postgres');
  mkdirSync(dataDirectory, { recursive: true });

  if (process.getuid?.() !== 0) {
    mkdirSync(link, { recursive: true, mode: 0o700 });
    const binaries = installedBinaries({}) ?? packagedBinaries();
    return { binaries, home: link, user: {}, relocated: false };
  }

  if (!lstatSync(link, { throwIfNoEntry: false }) && !nobodyCanEnter(dataDirectory)) {
    const name = hash('sha256', `${link} ${Date.now()}`).slice(0, 16);
    const outside = join(REACHABLE_FOLDER, `data-${name}`);
    rmSync(link, { force: true });
    mkdirSync(outside, { recursive: true });
    symlinkSync(outside, link);
  }
  mkdirSync(link, { recursive: true, mode: 0o700 });
  const home = realpathSync(link);
  chownSync(home, NOBODY.uid, NOBODY.gid);

  return {
    binaries: installedBinaries(NOBODY) ?? withinReach(packagedBinaries()),
    home,
    user: NOBODY,
    relocated: lstatSync(link).isSymbolicLink(),
  };
}

function withinReach(binaries: string): string {
  return nobodyCanEnter(binaries) ? binaries : copyBinaries(binaries, REACHABLE_FOLDER);
}

function nobodyCanEnter(folder: string): boolean {
  return spawnSync('test', ['-x', folder], { ...NOBODY, cwd: '/' }).status === 0;
}
