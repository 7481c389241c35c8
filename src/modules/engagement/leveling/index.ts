export * from './bulk-lock.js';
export * from './curves.js';
export { curveOf, levelingFeature } from './leveling.feature.js';
export * from './leveling.module.js';
export * from './level-sync.service.js';
export { LevelsService } from './levels.service.js';
export * from './read-views.js';
export * from './set-xp.store.js';
