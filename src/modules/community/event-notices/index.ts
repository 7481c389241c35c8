export * from './event-notices.module.js';
