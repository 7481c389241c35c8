import { MAINTENANCE } from './cli/commands.js';
import { Installation } from './installation.js';
import { StartError } from './platform/errors.js';
import { VERSION } from './platform/version.js';
import type { Cleanup } from './start.js';

const USAGE = `Usage: galvan COMMAND

  start                  Run Galvan. Without DISCORD_TOKEN, run the sandbox.
  migrate                Bring the database up to date, and repair its grants.
  backup FILE            Write the whole database to a file, or with - to standard output.
  restore FILE           Load a backup into an empty database. - is standard input.
  doctor                 Try the database, the secret, the queue, Redis, the proxy and Discord.
  keys rotate-operator   Replace the generated operator key.
  keys adopt-secret      Go on with a new GALVAN_SECRET, after the old one was lost.

Settings are environment variables: see docs/configuration.md.`;

const STOP_WITHIN_MS = 20_000;

async function serve(installation: Installation, cleanups: Cleanup[]): Promise<void> {
  const stopped = stopRequested();
  const { start } = await import('./start.js');
  console.log((await start(installation, cleanups)).join('\n'));
  await stopped;
}

/** A terminal, npm and the launcher may each pass the same Ctrl-C on, so repeats are ignored. */
function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve());
    // The launcher holds this channel. It closes when the launcher is killed.
    process.on('disconnect', resolve);
  });
}

async function cleanUp(cleanups: Cleanup[]): Promise<void> {
  for (const cleanup of cleanups.toReversed()) {
    const timeLimit = new Promise((resolve) => setTimeout(resolve, STOP_WITHIN_MS));
    await Promise.race([cleanup(), timeLimit]).catch((error: unknown) => console.error(error));
  }
}

async function main([name = 'help', ...args]: string[]): Promise<number> {
  const command = Object.hasOwn(MAINTENANCE, name) ? MAINTENANCE[name] : undefined;
  if (!command && name !== 'start') {
    console.log(name === '--version' ? VERSION : USAGE);
    return ['help', '--help', '--version'].includes(name) ? 0 : 2;
  }

  const cleanups: Cleanup[] = [];
  try {
    const installation = new Installation(process.env);
    cleanups.push(() => installation.close());
    await (command ? command(installation, args) : serve(installation, cleanups));
    return 0;
  } catch (error) {
    console.error(error instanceof StartError ? `galvan: ${error.message}` : error);
    return 1;
  } finally {
    await cleanUp(cleanups);
  }
}

process.exit(await main(process.argv.slice(2)));
