export * from './map-bans.module.js';
