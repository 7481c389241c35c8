export * from './diagnosis.module.js';
