export * from './duels.module.js';
export * from './duels.service.js';
