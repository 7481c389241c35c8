export * from './steam.module.js';
