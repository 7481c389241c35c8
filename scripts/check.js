// Types, lint and unit tests, side by side. Each tool keeps a cache; CI runs them without.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';

const CACHE = 'node_modules/.cache/check';
const BY_CONTENT = '--cache --cache-strategy content --cache-location';

/** The slowest come first. */
const waiting = Object.entries({
  ESLint: `eslint . ${BY_CONTENT} ${CACHE}/eslint`,
  'Unit tests': 'node scripts/test.js src/',
  "The server's types": `tsc --noEmit --tsBuildInfoFile ${CACHE}/server.tsbuildinfo`,
  "The dashboard's types": 'tsc -p web',
  Prettier: `prettier --check . ${BY_CONTENT} ${CACHE}/prettier`,
  Imports: `depcruise src --cache ${CACHE}/depcruise --cache-strategy content`,
  'Unused code': `knip --cache --cache-location ${CACHE}/knip`,
});

async function run([name, command]) {
  const began = performance.now();
  const child = spawn(command, { shell: true, stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const [code] = await once(child, 'close');
  const seconds = Math.round((performance.now() - began) / 1000);
  console.log(`${code === 0 ? 'ok  ' : 'FAIL'} ${name} (${seconds} s)`);
  if (code === 0) return;
  console.log(output);
  process.exitCode = 1;
}

await Promise.all(
  Array.from({ length: availableParallelism() }, async () => {
    while (waiting.length > 0) await run(waiting.shift());
  }),
);
