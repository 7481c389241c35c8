export * from './claim-rules.js';
export * from './claims.module.js';
export * from './claims.service.js';
