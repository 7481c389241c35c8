#!/usr/bin/env node
import { fileURLToPath } from 'node:url';
import { isRecentNode, runUnderRecentNode } from './node24.js';

// V8 sizes its heap by the machine's memory, and on a large one keeps hundreds of MB of garbage.
const HEAP_FLAGS = ['--max-semi-space-size=16', '--heap-growing-percent=70'];

// glibc otherwise keeps freed buffers, in an arena for each thread.
process.env.MALLOC_ARENA_MAX ??= '2';
process.env.MALLOC_MMAP_THRESHOLD_ ??= String(512 * 1024);

const main = fileURLToPath(new URL('../dist/main.js', import.meta.url));
const args = [...HEAP_FLAGS, ...process.execArgv, main, ...process.argv.slice(2)];

if (isRecentNode && process.platform !== 'win32')
  process.execve(process.execPath, [process.execPath, ...args], process.env);
else runUnderRecentNode(args, { tied: true });
