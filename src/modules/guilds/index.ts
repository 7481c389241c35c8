export * from './activity.js';
export * from './directory.js';
export type { Channel, Guild, Member, Role, VoiceState } from './guilds.entities.js';
export * from './guilds.module.js';
export { type MemberKey, memberKeys } from './intake/member-store.js';
export * from './member-map.js';
export * from './member-sync.js';
export * from './picked-user.js';
export * from './role-grants.js';
