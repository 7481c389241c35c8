export * from './vote-timeouts.module.js';
export { Ballots } from './ballots.js';
