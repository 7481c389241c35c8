import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { setPriority } from 'node:os';
import { createInterface } from 'node:readline';
import { findInstalled, INSTALL_FFMPEG, SECOND } from '../../../../platform/index.js';
import { noFfmpeg, overLimit } from '../audio.errors.js';
import { LIMITS } from '../limits.js';

const LOW_PRIORITY = 10;
const WATCH_EVERY_MS = 100;
const KEPT_LOG = 32 * 1024;

const ALWAYS = [
  ...['-nostdin', '-hide_banner', '-nostats', '-y', '-progress', 'pipe:1'],
  ...['-filter_threads', '1', '-filter_complex_threads', '1'],
  ...['-max_alloc', String(LIMITS.memoryBytes)],
  // This one also binds an FFmpeg that has outlived a killed Galvan.
  ...['-timelimit', String(LIMITS.workMs / SECOND)],
];

export class FfmpegFailure extends Error {
  constructor(readonly log: string) {
    super(`FFmpeg failed: ${log.trim().split('\n').slice(-3).join(' ')}`);
  }
}

export interface Run {
  readonly folder: string;
  readonly signal: AbortSignal;
  /** How much has been written. */
  readonly onSeconds: (seconds: number) => void;
  readonly memoryBytes?: number;
}

export function findFfmpeg(): string {
  const [installed] = findInstalled('ffmpeg');
  if (!installed) throw noFfmpeg(`The bot's operator has to ${INSTALL_FFMPEG}`);
  return installed;
}

/** Zero where the system does not tell, as everywhere but on Linux. */
async function residentBytes(pid: number): Promise<number> {
  const status = await readFile(`/proc/${pid}/status`, 'utf8').catch(() => '');
  return Number(/VmRSS:\s+(\d+)/.exec(status)?.[1] ?? 0) * 1024;
}

/** Runs it with no shell and no environment, at a low priority. Returns the end of its log. */
export async function runFfmpeg(args: readonly string[], run: Run): Promise<string> {
  const { folder, signal, memoryBytes = LIMITS.memoryBytes } = run;
  const path = findFfmpeg();
  signal.throwIfAborted();
  const child = spawn(path, [...ALWAYS, ...args], {
    cwd: folder,
    env: {},
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const closed = once(child, 'close');
  const { pid } = child;
  // A program that could not be started has no streams, and `closed` rejects with the reason.
  if (pid === undefined) await closed;
  else setPriority(pid, LOW_PRIORITY);

  let log = '';
  child.stderr
    .setEncoding('utf8')
    .on('data', (text: string) => (log = (log + text).slice(-KEPT_LOG)));
  createInterface(child.stdout).on('line', (line) => {
    // Despite its name, the figure is in microseconds.
    const micros = /^out_time_ms=(\d+)$/.exec(line)?.[1];
    if (micros) run.onSeconds(Number(micros) / 1e6);
  });

  const tooLarge = new AbortController();
  const stopped = AbortSignal.any([signal, tooLarge.signal]);
  const kill = () => child.kill('SIGKILL');
  stopped.addEventListener('abort', kill);
  const watch = setInterval(() => {
    void residentBytes(pid ?? 0).then((bytes) => {
      if (bytes > memoryBytes)
        tooLarge.abort(overLimit(`It needs more than ${memoryBytes / 2 ** 20} MiB of memory.`));
    });
  }, WATCH_EVERY_MS);
  try {
    await closed;
  } finally {
    clearInterval(watch);
    stopped.removeEventListener('abort', kill);
  }
  stopped.throwIfAborted();
  if (child.exitCode !== 0) throw new FfmpegFailure(log);
  return log;
}
