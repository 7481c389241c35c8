export * from './rewards.feature.js';
export * from './rewards.module.js';
export { announcement } from './discord/rewards.views.js';
export { HIGH_VOLTAGE_ROLE } from './live-standings.service.js';
