import { z } from 'zod';
import { defineFeature, defineJob, definePanel, id, setting } from '../../../platform/index.js';

export const rafflesFeature = defineFeature({
  id: 'raffles',
  title: 'Raffles',
  description: 'Members pay to enter, and the winners share the pot.',
  tier: 'starter',
  commandGroups: { raffle: 'Run raffles' },
  settings: { enabled: setting.enabled() },
});

export const rafflePanel = definePanel({
  kind: 'raffle',
  title: "A raffle's message",
  isCosmetic: true,
  tellsResult: true,
});

export const endRaffle = defineJob({
  name: 'raffles.end',
  title: 'Drawing a raffle',
  payload: z.object({ raffleId: id }),
  maxAttempts: Infinity,
});
