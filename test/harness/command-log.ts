import { appendFileSync, readFileSync } from 'node:fs';
import { inject } from 'vitest';

/** Notes the commands that people ran on a simulated Discord, for every test file to add to. */
export function logCommands(discord) {
  appendFileSync(inject('commandLog'), [...discord.commandsRun, ''].join('\n'));
}

export function commandsRun() {
  return new Set(readFileSync(inject('commandLog'), 'utf8').split('\n'));
}
