export { RoleChangesService } from './role-changes.service.js';
export * from './roles.module.js';
