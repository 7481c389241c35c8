#!/usr/bin/env node
import { fileURLToPath } from 'node:url';
import { isRecentNode, runUnderRecentNode } from './node24.js';

const main = new URL('../dist/main.js', import.meta.url);

if (isRecentNode) await import(main.href);
else runUnderRecentNode([fileURLToPath(main), ...process.argv.slice(2)], { tied: true });
