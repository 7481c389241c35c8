import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { LookupStandIns } from '../../src/sandbox/lookups.js';
import { useWorld } from './world.js';

/** A world whose look-ups all go to stand-ins. */
export function useLookups(env = {}) {
  const standIns = new LookupStandIns({ pictures: 'https://pictures.example' });
  beforeAll(() => standIns.listen());
  afterAll(() => standIns.close());
  afterEach(() => {
    expect(Object.values(standIns.servers).flatMap(({ violations = [] }) => violations)).toEqual(
      [],
    );
  });
  const world = useWorld({ env: () => ({ ...standIns.environment, ...env }) });
  return { world, ...standIns.servers };
}
