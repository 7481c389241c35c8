export * from './sheets.module.js';
