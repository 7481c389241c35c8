export * from './picks-and-polls.module.js';
