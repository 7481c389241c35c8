export * from './rewards.feature.js';
export * from './rewards.module.js';
