// Runs `npm run new` in a copy of the checkout, and holds the new module to the project's checks.
import { execFileSync } from 'node:child_process';
import {
  cpSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const MODULE = 'src/modules/community/trial-module';
const TEST = 'test/community/trial-module.spec.ts';
const CONTRACTS = ['naming', 'constraints'].map((name) => `test/contracts/${name}.spec.ts`);
const NOT_COPIED = ['.git', '.galvan', '.programs', 'node_modules', 'dist'];

const copy = mkdtempSync(join(tmpdir(), 'galvan-new-'));
const run = (...args) => execFileSync(process.execPath, args, { cwd: copy, stdio: 'inherit' });
try {
  // `dist` comes last, so that it is newer than its sources.
  for (const name of [...readdirSync('.').filter((each) => !NOT_COPIED.includes(each)), 'dist'])
    cpSync(name, join(copy, name), { recursive: true });
  symlinkSync(resolve('node_modules'), join(copy, 'node_modules'));

  run('scripts/new.js', 'module', 'trial-module');
  // The rest of the source has its own check, which takes much longer.
  const config = JSON.parse(readFileSync('tsconfig.json', 'utf8'));
  const include = [MODULE, 'src/**/*.d.ts'];
  writeFileSync(join(copy, 'tsconfig.json'), JSON.stringify({ ...config, include }));
  run('node_modules/typescript/bin/tsc', '--noEmit');
  run('node_modules/eslint/bin/eslint.js', MODULE, TEST);
  run('node_modules/prettier/bin/prettier.cjs', '--check', MODULE, TEST, 'src/migrations');
  cpSync('tsconfig.json', join(copy, 'tsconfig.json'));
  run('node_modules/vitest/vitest.mjs', 'run', TEST, ...CONTRACTS);
} finally {
  rmSync(copy, { recursive: true, force: true });
}
console.log('A new module passes its checks.');
