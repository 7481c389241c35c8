export * from './timeout-votes.module.js';
export { TimeoutVotesService } from './timeout-votes.service.js';
