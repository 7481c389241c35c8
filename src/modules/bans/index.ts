export type { VoltageBan } from './ban.entity.js';
export * from './bans.js';
export * from './bans.module.js';
export { banCard } from './bans.views.js';
