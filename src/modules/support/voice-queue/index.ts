export * from './voice-queue.feature.js';
export * from './voice-queue.module.js';
