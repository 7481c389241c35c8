export * from './public-leaderboard.module.js';
