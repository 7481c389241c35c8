export * from './enforcement.module.js';
