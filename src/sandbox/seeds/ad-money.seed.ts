import { AdTraffic } from './ad-traffic.js';
import type { Seed } from './stage.js';

export const seed: Seed = async (stage) => {
  if (stage.stripe) await AdTraffic.contest(stage, stage.stripe);
};
