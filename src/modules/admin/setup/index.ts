export * from './setup.module.js';
