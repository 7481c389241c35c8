export * from './accounts.js';
export * from './ledger.service.js';
export * from './ledger.errors.js';
export * from './ledger.module.js';
export * from './ledger-erasure.service.js';
export * from './account-statements.service.js';
export * from './read-views.js';
export * from './wallet-locks.store.js';
