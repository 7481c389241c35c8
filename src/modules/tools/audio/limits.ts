import { MINUTE } from '../../../platform/index.js';

const MIB = 2 ** 20;

export const LIMITS = {
  inputBytes: 25 * MIB,
  seconds: 10 * 60,
  /** What every server may upload, whatever its boosts. */
  outputBytes: 10 * MIB,
  workMs: 5 * MINUTE,
  memoryBytes: 512 * MIB,
  waitingInGuild: 10,
} as const;
