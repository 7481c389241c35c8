import { createServer } from 'node:net';
import { once } from 'node:events';
import { createApp, ENTITIES } from './app.js';
import type { Installation } from './installation.js';
import { migrate } from './platform/database/migrate.js';
import {
  Config,
  failureCode,
  isOutage,
  isTransient,
  messageOf,
  StartError,
} from './platform/index.js';
import { assertSecretFits, recordSecret } from './cli/secret-check.js';
import { withClient } from './platform/database/connection.js';

export type Cleanup = () => Promise<void>;

/** Starts the roles asked for. Whatever it opens is added to `cleanups`, also if it then fails. */
export function start(installation: Installation, cleanups: Cleanup[]): Promise<string[]> {
  return open(installation, cleanups).catch((error: unknown) => {
    if (isOutage(error))
      throw new StartError(`Discord stopped answering during the start: ${messageOf(error)}.`);
    const isAboutFile = error instanceof Error && 'path' in error;
    if (isTransient(error) && !isAboutFile)
      throw new StartError(`DATABASE_URL stopped answering during the start: ${messageOf(error)}.`);
    throw error;
  });
}

async function open(installation: Installation, cleanups: Cleanup[]): Promise<string[]> {
  const { PORT, HOST, DISCORD_TOKEN } = installation.variables;
  const sandbox = DISCORD_TOKEN
    ? undefined
    : await (
        await import('./sandbox/sandbox.js')
      ).Sandbox.open(installation.variables, installation.environment);
  if (sandbox) cleanups.push(() => sandbox.close());
  await checkAddress(HOST, PORT);

  const databaseUrl = await installation.openDatabase();
  await withClient(databaseUrl, (client) => assertSecretFits(client, installation.knownSecret));
  await migrate(databaseUrl, ENTITIES);
  await withClient(databaseUrl, (client) => recordSecret(client, installation.secret));

  const operatorKey = installation.operatorKey();
  if (operatorKey.created)
    console.log(`Operator key, shown only this once: ${operatorKey.created}`);
  const config = new Config(
    { ...sandbox?.defaults, ...installation.environment, ...sandbox?.overrides },
    {
      databaseUrl,
      discordToken: DISCORD_TOKEN ?? sandbox?.token ?? '',
      operatorKeyHash: operatorKey.hash,
      secret: installation.secret,
      sandbox: sandbox !== undefined,
    },
  );

  const app = await createApp(config, sandbox?.appOptions);
  cleanups.push(() => app.close());
  await sandbox?.prepare(app);
  await app.listen(PORT, HOST);
  config.listeningAt(await app.getUrl());

  const { placement } = installation.embedded ?? {};
  return [
    `Galvan is listening on ${await app.getUrl()} (${config.variables.GALVAN_ROLES.join(', ')}).`,
    ...(placement?.relocated
      ? [`The embedded database is in ${placement.home}, where its user can reach it.`]
      : []),
    ...(sandbox ? await sandbox.begin(app) : []),
  ];
}

/** Fails before anything slow has started, and before a second gateway could take a session over. */
async function checkAddress(host: string, port: number): Promise<void> {
  const probe = createServer();
  try {
    await once(probe.listen(port, host), 'listening');
    await once(probe.close(), 'close');
  } catch (error) {
    const code = failureCode(error);
    if (code === 'EADDRINUSE') throw new StartError(`PORT ${port} is already in use on ${host}.`);
    throw new StartError(
      `${code === 'EACCES' ? 'PORT' : 'HOST'} cannot be listened on: ${messageOf(error)}.`,
    );
  }
}
