import { appendFileSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, inject } from 'vitest';

// Runs before each test file, and notes the refusals that the file meets.
const met = new Set();
globalThis.logRefusal = (site) => {
  if (met.has(site)) return;
  met.add(site);
  appendFileSync(inject('refusalLog'), `${site}\t${basename(expect.getState().testPath ?? '')}\n`);
};
