export * from './vetoes.module.js';
