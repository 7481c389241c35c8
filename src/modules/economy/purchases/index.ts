export * from './offer.js';
export * from './products.js';
export * from './purchases.module.js';
export * from './purchases.service.js';
