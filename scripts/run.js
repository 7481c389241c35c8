// Runs a script of this checkout under a recent Node, after installing and building if needed.
import { runUnderRecentNode } from '../bin/node24.js';
import './set-up.js';

runUnderRecentNode(process.argv.slice(2));
