import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const NEEDED = 24;

export const isRecentNode = Number.parseInt(process.versions.node) >= NEEDED;

/** This Node if it is recent enough, or else the one that npm installed beside Galvan. */
export function recentNode() {
  if (isRecentNode) return process.execPath;
  const isWindows = process.platform === 'win32';
  const name = `node-${isWindows ? 'win' : process.platform}-${process.arch}`;
  const folders = createRequire(import.meta.url).resolve.paths(name);
  const found = folders
    .map((folder) => join(folder, name, 'bin', isWindows ? 'node.exe' : 'node'))
    .find(existsSync);
  if (found) return found;

  console.error(`galvan: Node ${NEEDED} or later is needed, and this is ${process.version}.`);
  process.exit(1);
}

/** Runs a script under a recent Node in this process's place: signals go in, its exit comes out. */
export function runUnderRecentNode(args, { tied = false } = {}) {
  const node = recentNode();
  const separator = process.platform === 'win32' ? ';' : ':';
  const child = spawn(node, args, {
    stdio: ['inherit', 'inherit', 'inherit', ...(tied ? ['ipc'] : [])],
    env: { ...process.env, PATH: `${dirname(node)}${separator}${process.env.PATH}` },
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
    process.on(signal, () => child.kill(signal));
  child.on('exit', (code) => process.exit(code ?? 1));
}
