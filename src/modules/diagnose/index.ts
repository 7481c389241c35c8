export * from './diagnose.module.js';
