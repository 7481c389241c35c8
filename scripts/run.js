// Runs a script of this checkout under a recent Node, after installing and building if needed.
// With --no-build first, the script sees to `dist` itself.
import { runUnderRecentNode } from '../bin/node24.js';
import { install } from './steps.js';

const args = process.argv.slice(2);
if (args[0] === '--no-build') {
  args.shift();
  install();
} else {
  await import('./set-up.js');
}
runUnderRecentNode(args);
