import { Installation } from './installation.js';
import { StartError } from './platform/errors.js';
import { VERSION } from './platform/version.js';
import type { Cleanup } from './start.js';

const USAGE = `Usage: galvan COMMAND

  start      Run Galvan. Without DISCORD_TOKEN, run the sandbox.
  migrate    Bring the database up to date, and exit.

Settings are environment variables: see docs/configuration.md.`;

const STOP_WITHIN_MS = 20_000;

type Command = (installation: Installation, cleanups: Cleanup[], args: string[]) => Promise<void>;

const COMMANDS: Record<string, Command | undefined> = {
  async start(installation, cleanups) {
    const stopped = stopRequested();
    const { start } = await import('./start.js');
    console.log((await start(installation, cleanups)).join('\n'));
    await stopped;
  },

  async migrate(installation) {
    const [{ ENTITIES }, { migrate }] = await Promise.all([
      import('./app.js'),
      import('./platform/database/migrate.js'),
    ]);
    const applied = await migrate(await installation.openDatabase(), ENTITIES);
    console.log(
      applied.length > 0 ? `Applied ${applied.join(', ')}.` : 'The database is up to date.',
    );
  },
};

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
  const command = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  if (!command) {
    console.log(name === '--version' ? VERSION : USAGE);
    return ['help', '--help', '--version'].includes(name) ? 0 : 2;
  }

  const cleanups: Cleanup[] = [];
  try {
    const installation = new Installation(process.env);
    cleanups.push(() => installation.close());
    await command(installation, cleanups, args);
    return 0;
  } catch (error) {
    console.error(error instanceof StartError ? `galvan: ${error.message}` : error);
    return 1;
  } finally {
    await cleanUp(cleanups);
  }
}

process.exit(await main(process.argv.slice(2)));
