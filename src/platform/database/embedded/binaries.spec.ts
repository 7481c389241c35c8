import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { installedBinaries } from './binaries.js';

function installation(version, programs = ['postgres', 'initdb', 'pg_ctl']) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'galvan-programs-')));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, 'bin'));
  for (const program of programs) {
    const script = `#!/bin/sh\necho "${program} (PostgreSQL) ${version}"\n`;
    writeFileSync(join(folder, 'bin', program), script, { mode: 0o755 });
  }
  return folder;
}

function chosenAmong(...folders) {
  vi.stubEnv('PATH', folders.map((folder) => join(folder, 'bin')).join(delimiter));
  try {
    return installedBinaries({});
  } finally {
    vi.unstubAllEnvs();
  }
}

test('an installed server is taken only if it is whole, and can open the data', () => {
  const others = [installation('15.18'), installation('19.0'), installation('18.1', ['postgres'])];
  const wanted = installation('18.6 (Debian 18.6-1)');
  expect(chosenAmong(...others, wanted)).toBe(wanted);
  expect(others).not.toContain(chosenAmong(...others));
});

test('a link on the PATH leads to the rest of its installation', () => {
  const [links, wanted] = [installation('', []), installation('18.6')];
  symlinkSync(join(wanted, 'bin/postgres'), join(links, 'bin/postgres'));
  expect(chosenAmong(links)).toBe(wanted);
});
