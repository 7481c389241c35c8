export * from './job.js';
export * from './outbox.service.js';
export * from './queues.js';
