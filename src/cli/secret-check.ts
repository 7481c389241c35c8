import { createHmac } from 'node:crypto';
import type pg from 'pg';
import { opens } from '../platform/auth/secret-box.service.js';
import { StartError } from '../platform/errors.js';
import { hasTable } from './schema-facts.js';

/** Where a database that has no record of its secret yet holds encrypted values. */
const SEALED_COLUMNS = [
  ['webhook_endpoints', 'secret'],
  ['voucher_codes', 'sealed'],
  ['raffles', 'sealed_seed'],
  ['billing_events', 'body'],
] as const;

export const SECRET_MISSING =
  'GALVAN_SECRET is unset, and the data directory holds no secret. Set it to the one that Galvan runs with.';

/** Tells whether two installations share a secret, and nothing about it. */
export function secretCheck(secret: string): string {
  return createHmac('sha256', secret).update('galvan backup').digest('hex').slice(0, 16);
}

/** `untold` for a database that has never seen a secret. */
export async function secretFit(
  client: pg.Client,
  secret: string | undefined,
): Promise<'fits' | 'wrong' | 'untold'> {
  const [recorded] = await valuesIn(client, 'secret_record', 'fingerprint');
  if (recorded) return secret && recorded === secretCheck(secret) ? 'fits' : 'wrong';

  const samples: string[] = [];
  for (const [table, column] of SEALED_COLUMNS)
    samples.push(...(await valuesIn(client, table, column)));
  if (samples.length === 0) return 'untold';
  return secret && samples.some((sealed) => opens(secret, sealed)) ? 'fits' : 'wrong';
}

export function wrongSecret(secret: string | undefined): string {
  if (!secret) return SECRET_MISSING;
  return "GALVAN_SECRET is not the secret that this database's values are encrypted with. Set that one. If it is lost, see galvan keys adopt-secret.";
}

export async function assertSecretFits(client: pg.Client, secret: string | undefined) {
  if ((await secretFit(client, secret)) === 'wrong') throw new StartError(wrongSecret(secret));
}

/** The first start's secret counts. Of two first starts with different ones, the second is refused. */
export async function recordSecret(client: pg.Client, secret: string): Promise<void> {
  await client.query('insert into secret_record values (1, $1) on conflict do nothing', [
    secretCheck(secret),
  ]);
  await assertSecretFits(client, secret);
}

export async function adoptSecret(client: pg.Client, secret: string): Promise<void> {
  await client.query(
    'insert into secret_record values (1, $1) on conflict (id) do update set fingerprint = $1',
    [secretCheck(secret)],
  );
}

async function valuesIn(client: pg.Client, table: string, column: string): Promise<string[]> {
  if (!(await hasTable(client, table))) return [];
  const { rows } = await client.query<{ value: string }>(
    `select ${column} as value from ${table} limit 100`,
  );
  return rows.map(({ value }) => value);
}
