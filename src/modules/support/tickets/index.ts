export { TicketClosingService } from './closing/ticket-closing.service.js';
export * from './tickets.module.js';
