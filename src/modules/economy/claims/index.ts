export * from './claim-rules.service.js';
export * from './claims.module.js';
export * from './claims.service.js';
