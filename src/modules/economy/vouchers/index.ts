export * from './voucher-codes.service.js';
export * from './voucher-history.service.js';
export * from './voucher-sales.service.js';
export * from './vouchers.feature.js';
export * from './vouchers.module.js';
export * from './vouchers.service.js';
