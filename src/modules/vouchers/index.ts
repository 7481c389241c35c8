export * from './codes.js';
export * from './history.js';
export * from './sales.js';
export * from './vouchers.feature.js';
export * from './vouchers.module.js';
export * from './vouchers.service.js';
