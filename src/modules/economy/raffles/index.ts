export * from './raffle-draws.service.js';
export * from './raffle-entries.service.js';
export * from './raffles.module.js';
export * from './raffles.service.js';
