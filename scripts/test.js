// Runs the tests. A run of some files compiles only what has changed; a whole run gets a real build.
import { runUnderRecentNode } from '../bin/node24.js';
import { installFromCondaForge } from './programs.js';
import { refreshDist } from './refresh-dist.js';
import { buildDashboard, buildServer } from './steps.js';

const args = process.argv.slice(2);
if (args.length === 0) {
  installFromCondaForge();
  buildServer();
} else {
  refreshDist();
}
buildDashboard();
runUnderRecentNode(['node_modules/vitest/vitest.mjs', 'run', ...args]);
