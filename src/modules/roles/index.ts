export { type ChangeOrder, RoleChanges } from './role-changes.js';
export { rolesFeature } from './roles.feature.js';
export * from './roles.module.js';
