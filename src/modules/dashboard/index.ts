export * from './dashboard.module.js';
export { Sessions } from './sessions.js';
