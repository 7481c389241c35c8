export * from './prefix.module.js';
