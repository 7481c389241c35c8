// A process that loads the packages ahead of time, and Galvan's own code when it is told to.
import { once } from 'node:events';
import { flushCompileCache } from 'node:module';

const told = once(process, 'message');
for (const name of process.argv.slice(2)) await import(name).catch(() => undefined);
await told;
// A killed process would write no cache.
setInterval(flushCompileCache, 5000).unref();
process.argv.splice(2, Infinity, 'start');
await import('../../dist/main.js');
