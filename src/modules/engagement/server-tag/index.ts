export * from './server-tag.module.js';
