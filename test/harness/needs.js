import { TestRunner } from 'vitest';
import { findProgram, missingPrograms } from '../../scripts/programs.js';

/** The path of a program. Without it, the running test is skipped, and the run's end says why. */
export function need(program) {
  return findProgram(program) ?? TestRunner.getCurrentTest().context.skip(`needs ${program}`);
}

/** What no test reached may be the work of a test that this machine cannot run. */
export function skipIfUnprovable(unreached) {
  const missing = missingPrograms();
  if (unreached.length === 0 || missing.length === 0) return;
  const note = `needs ${missing.join(', ')}; without, ${unreached.length} are not reached`;
  TestRunner.getCurrentTest().context.skip(note);
}
