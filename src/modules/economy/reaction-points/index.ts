export * from './reaction-points.feature.js';
export * from './reaction-points.module.js';
