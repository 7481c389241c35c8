export * from './google-sheets.module.js';
