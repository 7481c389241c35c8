import type { Installation } from '../installation.js';
import { StartError } from '../platform/errors.js';
import { withClient } from '../platform/database/connection.js';
import { STANDARD_STREAM } from './backup-format.js';
import { adoptSecret, SECRET_MISSING } from './secret-check.js';

function fileIn([file]: string[], command: string): string {
  if (!file) throw new StartError(`Name the file: galvan ${command} FILE`);
  return file;
}

function secretOf({ knownSecret }: Installation): string {
  if (!knownSecret) throw new StartError(SECRET_MISSING);
  return knownSecret;
}

async function migrateDatabase(installation: Installation): Promise<string[]> {
  const [{ ENTITIES }, { migrate }] = await Promise.all([
    import('../app.js'),
    import('../platform/database/migrate.js'),
  ]);
  return migrate(await installation.visitDatabase(), ENTITIES);
}

/** The commands that do one thing and exit. Each loads only what it needs. */
export const MAINTENANCE: Record<
  string,
  (installation: Installation, args: string[]) => Promise<void> | void
> = {
  async migrate(installation) {
    const applied = await migrateDatabase(installation);
    console.log(
      applied.length > 0 ? `Applied ${applied.join(', ')}.` : 'The database is up to date.',
    );
  },

  async backup(installation, args) {
    const file = fileIn(args, 'backup');
    const secret = secretOf(installation);
    const { backUp } = await import('./backup.js');
    const tables = await backUp(await installation.visitDatabase(), file, secret);
    const isFile = file !== STANDARD_STREAM;
    const where = isFile ? file : 'standard output';
    console[isFile ? 'log' : 'error'](
      `Wrote ${tables} tables to ${where}. Keep the secret too: a restore needs it.`,
    );
  },

  async restore(installation, args) {
    const file = fileIn(args, 'restore');
    const secret = secretOf(installation);
    const { restore } = await import('./restore.js');
    console.log(
      `Restored the backup of ${await restore(await installation.visitDatabase(), file, secret)}.`,
    );
  },

  async doctor(installation) {
    const checks = await (await import('./doctor/doctor.js')).diagnose(installation);
    for (const { isOk, isWarning, text } of checks) {
      const mark = isWarning ? 'note' : 'ok  ';
      console.log(`${isOk ? mark : 'FAIL'} ${text}`);
    }
    if (checks.some(({ isOk }) => !isOk)) throw new StartError('Something needs attention.');
  },

  async keys(installation, [action]) {
    if (action === 'adopt-secret') {
      await migrateDatabase(installation);
      await withClient(await installation.visitDatabase(), (client) =>
        adoptSecret(client, installation.secret),
      );
      console.log(
        'The database takes this secret from now on. What the old one encrypted cannot be read: webhook secrets, voucher codes and the seeds of open raffles.',
      );
      return;
    }
    if (action !== 'rotate-operator')
      throw new StartError('Usage: galvan keys rotate-operator | adopt-secret');
    console.log(`Operator key, shown only this once: ${installation.rotateOperatorKey()}`);
    console.log('It replaces the old one at the next start.');
  },
};
