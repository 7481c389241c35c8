import { onTestFinished } from 'vitest';
import { World } from './world.js';

/** A further Galvan on a world's database, Discord and clock. It ends with the test. */
export async function peerOf(world, env) {
  const peer = Object.assign(new World(), {
    database: world.database,
    discord: world.discord,
    clock: world.clock,
    settle: async () => {},
  });
  onTestFinished(async () => {
    await peer.stop();
    world.logs.push(...peer.takeErrors());
  });
  await peer.start(env);
  return peer;
}
