export * from './inventories.js';
export * from './items.js';
export * from './purchases.js';
export * from './shop.module.js';
