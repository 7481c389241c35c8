import { defineFeature, definePanel, setting } from '../../../platform/index.js';

export const gamesFeature = defineFeature({
  id: 'games',
  title: 'Games',
  description: 'Five games for two members, with ratings and voltage for a win.',
  tier: 'pro',
  commandGroups: { gamestats: 'Leaderboards, history and profiles of the games' },
  settings: {
    enabled: setting.enabled(),
    turn_seconds: setting.integer(60, {
      title: 'Time for a turn',
      description: 'After how many seconds a player who has not moved loses. Not for Speed Chess.',
      min: 15,
      max: 600,
    }),
    win_voltage: setting.integer(1000, {
      title: 'Voltage for a win',
      description: 'Street Fight pays 100 for each HP left instead.',
      min: 0,
      max: 100_000,
    }),
    pair_daily_voltage: setting.integer(10_000, {
      title: 'Daily limit for a pair',
      description:
        'The most voltage that two members earn from each other in 24 hours. Zero turns game voltage off.',
      min: 0,
      max: 1_000_000,
    }),
  },
});

export const matchPanel = definePanel({ kind: 'game_match', title: "A game's board" });
