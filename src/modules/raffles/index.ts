export * from './endings.js';
export * from './entries.js';
export * from './raffles.module.js';
export * from './raffles.service.js';
