export * from './public-board.module.js';
