import pg from 'pg';
import { messageOf, StartError } from '../errors.js';
import { failureCode } from './failures.js';

const CONNECT_WITHIN_MS = 10_000;

/** Whatever the address or the host sets: the tables are in `public`, and pg reads only ISO dates. */
const ALWAYS = { search_path: 'public', datestyle: 'ISO' };

/** Addresses whose pooler refuses `options` at connection time, as a stock PgBouncer does. */
const refusesOptions = new Set<string>();

/** For migrations, backups and restores, which a host's limits for requests must not cut off. */
export const NO_TIME_LIMITS = `select set_config(name, '0', false) from pg_settings
  where name in ('statement_timeout', 'transaction_timeout', 'idle_in_transaction_session_timeout',
    'idle_session_timeout')`;

/** The settings in libpq's `options`: `-c name=value` or `--name=value`, with `\` as the escape. */
export function settingsIn(options: string): [name: string, value: string][] {
  return (options.match(/(?:\\.|[^\s\\])+/g) ?? []).flatMap((word) => {
    const [, name, value = ''] =
      /^(?:-c|--)?([\w.-]+)=(.*)$/.exec(word.replace(/\\(.)/g, '$1')) ?? [];
    return name ? [[name.replaceAll('-', '_'), value]] : [];
  });
}

export interface ConnectionSettings {
  readonly connectionString: string;
  readonly keepAlive: true;
  readonly onConnect: (client: pg.ClientBase) => Promise<void>;
}

/**
 * How every connection is made. Galvan's own settings are set afterwards, since a pooler refuses
 * them at connection time, and the address's own `options` would replace them.
 */
export function connectionSettings(
  url: string,
  own: Record<string, string> = {},
): ConnectionSettings {
  const settings: [string, string][] = [];
  let connectionString = url;
  if (refusesOptions.has(url)) {
    const address = new URL(url);
    settings.push(...settingsIn(address.searchParams.get('options') ?? ''));
    address.searchParams.delete('options');
    connectionString = address.href;
  }
  settings.push(...Object.entries({ ...ALWAYS, ...own }));
  return {
    connectionString,
    keepAlive: true,
    async onConnect(client) {
      for (const setting of settings)
        await client.query('select set_config($1, $2, false)', setting);
    },
  };
}

/** A connection of its own. If it breaks, its queries fail, and the process goes on. */
export async function openClient(url: string, options: pg.ClientConfig = {}): Promise<pg.Client> {
  const sendsOptions = !refusesOptions.has(url);
  const { onConnect, ...settings } = connectionSettings(url);
  const client = new pg.Client({
    connectionTimeoutMillis: CONNECT_WITHIN_MS,
    ...settings,
    ...options,
  });
  client.on('error', () => undefined);
  try {
    await client.connect();
    await onConnect(client);
    return client;
  } catch (error) {
    client.end().catch(() => undefined);
    const isAboutOptions = /unsupported startup parameter.*options/.test(messageOf(error));
    if (!isAboutOptions || !sendsOptions) throw error;
    refusesOptions.add(url);
    return openClient(url, options);
  }
}

/** For a start or a command: what goes wrong with the connection is one line for the operator. */
export async function withClient<T>(
  url: string,
  work: (client: pg.Client) => Promise<T>,
  options: pg.ClientConfig = {},
): Promise<T> {
  const client = await openClient(url, options).catch((error: unknown) => {
    throw new StartError(whyNoConnection(error));
  });
  try {
    return await work(client);
  } finally {
    await client.end();
  }
}

function whyNoConnection(error: unknown): string {
  const code = failureCode(error) ?? '';
  const reason = messageOf(error);
  if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(code)) {
    return `DATABASE_URL has a certificate that is not trusted: ${reason}. For a private CA, add sslmode=verify-full&sslrootcert=/path/to/ca.pem to it.`;
  }
  if (code === '53300') return `DATABASE_URL has no connection left: ${reason}.`;
  if (code === '42501') return `The user in DATABASE_URL lacks a right: ${reason}.`;
  return `DATABASE_URL does not answer: ${reason}.`;
}
