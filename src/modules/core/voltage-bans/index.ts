export type { VoltageBan } from './voltage-bans.entities.js';
export * from './voltage-bans.service.js';
export * from './voltage-bans.module.js';
export { banCard } from './discord/voltage-bans.views.js';
export * from './participant-refusals.js';
export * from './read-views.js';
