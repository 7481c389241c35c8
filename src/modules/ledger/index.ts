export * from './accounts.js';
export * from './ledger.js';
export * from './ledger.errors.js';
export * from './ledger.module.js';
export * from './ledger-erasure.js';
export * from './statements.js';
