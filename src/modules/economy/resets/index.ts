export * from './resets.module.js';
export * from './resets.service.js';
