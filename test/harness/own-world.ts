import { onTestFinished } from 'vitest';
import { World } from './world.js';

/** A world for one test alone. */
export async function ownWorld(options = {}) {
  const world = new World(options);
  onTestFinished(() => world.close());
  await world.open();
  return world;
}
