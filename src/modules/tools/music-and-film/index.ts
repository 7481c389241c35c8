export * from './music-and-film.module.js';
