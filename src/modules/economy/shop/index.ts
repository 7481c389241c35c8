export * from './inventories.service.js';
export * from './shop-items.service.js';
export * from './shop-purchases.service.js';
export * from './shop.module.js';
