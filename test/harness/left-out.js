import { globSync } from 'node:fs';
import { findProgram } from '../../scripts/programs.js';

/** Files that cannot even begin without a program. A single test calls `need`. */
const NEEDS = {
  chromium: ['test/browser/*.spec.ts'],
  ffmpeg: ['test/tools/audio.spec.ts', 'test/tools/audio-refusals.spec.ts'],
  psql: ['test/operations/compose.psql.spec.ts'],
  'redis-server': ['test/resilience/redis.spec.ts', 'test/operations/compose.redis.spec.ts'],
};

export const LEFT_OUT = Object.entries(NEEDS)
  .filter(([program]) => !findProgram(program))
  .flatMap(([program, patterns]) => globSync(patterns).map((file) => ({ file, program })));
