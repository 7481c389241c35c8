export { RoleChanges } from './role-changes.js';
export * from './roles.module.js';
