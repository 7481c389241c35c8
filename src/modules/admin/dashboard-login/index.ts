export * from './dashboard-login.module.js';
export { SessionsService } from './sessions.service.js';
