export * from './points.feature.js';
export * from './points.module.js';
export * from './points.service.js';
export { richCard } from './discord/points.views.js';
