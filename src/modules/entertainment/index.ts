export * from './entertainment.module.js';
