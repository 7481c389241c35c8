export * from './address-guard.service.js';
export * from './call-service.js';
export * from './fresh-cache.js';
export * from './host-resolver.service.js';
export * from './lookups.service.js';
export * from './loose.js';
export * from './outbound.client.js';
