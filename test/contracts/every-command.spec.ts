import { expect, test } from 'vitest';
import { declarationsOf } from '../../scripts/reference/declarations.js';
import { unstartedApp } from '../../scripts/unstarted-app.js';
import { commandsRun } from '../harness/command-log.js';
import { skipIfUnprovable } from '../harness/needs.js';

// This file runs after all the others, and passes only in a run of the whole suite.
test('every command and subcommand is run by some end-to-end test', async () => {
  const app = await unstartedApp();
  const lines = declarationsOf(app).commands.map(({ name }) => `/${name}`);
  await app.close();

  const run = commandsRun();
  expect(lines.length).toBeGreaterThan(0);
  const unreached = lines.filter((line) => !run.has(line));
  skipIfUnprovable(unreached);
  expect(unreached).toEqual([]);
});
