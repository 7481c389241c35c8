export * from './voice-time.module.js';
