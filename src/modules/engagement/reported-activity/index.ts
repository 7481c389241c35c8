export * from './reported-activity.module.js';
