import type { Installation } from '../installation.js';
import { StartError } from '../platform/errors.js';

function fileIn([file]: string[], command: string): string {
  if (!file) throw new StartError(`Name the file: galvan ${command} FILE`);
  return file;
}

/** The commands that do one thing and exit. Each loads only what it needs. */
export const MAINTENANCE: Record<
  string,
  (installation: Installation, args: string[]) => Promise<void> | void
> = {
  async migrate(installation) {
    const [{ ENTITIES }, { migrate }] = await Promise.all([
      import('../app.js'),
      import('../platform/database/migrate.js'),
    ]);
    const applied = await migrate(await installation.visitDatabase(), ENTITIES);
    console.log(
      applied.length > 0 ? `Applied ${applied.join(', ')}.` : 'The database is up to date.',
    );
  },

  async backup(installation, args) {
    const file = fileIn(args, 'backup');
    const { backUp } = await import('./backup.js');
    const tables = await backUp(await installation.visitDatabase(), file, installation.secret);
    console.log(`Wrote ${tables} tables to ${file}. Keep the secret too: a restore needs it.`);
  },

  async restore(installation, args) {
    const file = fileIn(args, 'restore');
    const { restore } = await import('./restore.js');
    console.log(
      `Restored the backup of ${await restore(await installation.visitDatabase(), file, installation.secret)}.`,
    );
  },

  async doctor(installation) {
    const checks = await (await import('./doctor.js')).diagnose(installation);
    for (const { isOk, text } of checks) console.log(`${isOk ? 'ok  ' : 'FAIL'} ${text}`);
    if (checks.some(({ isOk }) => !isOk)) throw new StartError('Something needs attention.');
  },

  keys(installation, [action]) {
    if (action !== 'rotate-operator') throw new StartError('Usage: galvan keys rotate-operator');
    console.log(`Operator key, shown only this once: ${installation.rotateOperatorKey()}`);
    console.log('It replaces the old one at the next start.');
  },
};
