export * from './economy.module.js';
export * from './options.js';
export * from './panel-placement.js';
export * from './participants.js';
export * from './periods.js';
export * from './resets/resets.js';
export * from './wares.js';
