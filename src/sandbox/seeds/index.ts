import { readdirSync } from 'node:fs';
import { Log, messageOf } from '../../platform/index.js';
import type { Seed, Stage } from './stage.js';

/** Runs the `seed` of every `*.seed.ts` here. One that fails, as under a low tier, costs only its rows. */
export async function runSeeds(stage: Stage): Promise<void> {
  const files = readdirSync(import.meta.dirname).filter((name) => /\.seed\.[jt]s$/.test(name));
  for (const file of files.sort()) {
    const { seed } = (await import(new URL(file, import.meta.url).href)) as { seed: Seed };
    await seed(stage).catch((error: unknown) => {
      stage.app.get(Log).warn({ file, reason: messageOf(error) }, 'Some demo data was left out');
    });
  }
}
