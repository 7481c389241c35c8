export * from './games.module.js';
