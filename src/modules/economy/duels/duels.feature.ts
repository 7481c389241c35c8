import { defineFeature, definePanel, setting } from '../../../platform/index.js';

export const duelsFeature = defineFeature({
  id: 'duels',
  title: 'Duels',
  description: 'Two members stake the same points on the toss of a coin.',
  tier: 'starter',
  commandGroups: { duel: 'Stake points against another member' },
  settings: {
    enabled: setting.enabled(),
    fee_percent: setting.integer(5, {
      title: 'Fee',
      description: 'The percentage of both stakes that the winner does not get.',
      min: 0,
      max: 50,
    }),
    expiry_minutes: setting.integer(5, {
      title: 'Time to accept',
      description: 'After how many minutes a challenge is refunded.',
      min: 1,
      max: 60,
    }),
    max_stake: setting.points('0.00', {
      title: 'Largest stake',
      description: 'It also bounds the streak bonus. Zero is no limit.',
    }),
    bonus_streak: setting.integer(10, {
      title: 'Bonus streak',
      description:
        'After this many wins in a row, each against a different member, there is a bonus.',
      min: 2,
      max: 100,
    }),
    bonus_multiplier: setting.integer(5, {
      title: 'Bonus multiplier',
      description:
        'Multiplies the prize of the smallest stake in the streak. Short streaks and low fees cap the bonus. With 1, or with no fee, there is none.',
      min: 1,
      max: 10,
    }),
  },
});

export const duelPanel = definePanel({ kind: 'duel', title: "A duel's message" });
