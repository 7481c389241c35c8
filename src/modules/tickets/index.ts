export { Closings } from './closing/closings.js';
export * from './tickets.module.js';
