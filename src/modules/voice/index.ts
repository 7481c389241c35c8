export * from './voice.module.js';
