// npm run bench [-- NAME...]: runs the named benchmarks, or all. Compare figures within one run only.
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { scratchServer } from '../scripts/scratch-database.js';

const known = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith('.bench.js'))
  .map((file) => file.replace('.bench.js', ''));
const asked = process.argv.length > 2 ? process.argv.slice(2) : known;
if (!asked.every((name) => known.includes(name))) {
  console.error(`The benchmarks are: ${known.join(', ')}.`);
  process.exit(2);
}

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
const { server, remove } = await scratchServer();
try {
  for (const name of asked) {
    console.log(`\n${name}`);
    const { run } = await import(`./${name}.bench.js`);
    for (const { what, figure, target, isMet } of await run(server)) {
      console.log(
        `  ${what}: ${figure}${target ? ` (target ${target}: ${isMet ? 'met' : 'MISSED'})` : ''}`,
      );
      if (target && !isMet) process.exitCode = 1;
    }
  }
} finally {
  await remove();
}
