export type { Place } from './board.js';
export * from './closing.js';
export * from './discord/voltage.cards.js';
export { winnersCard } from './discord/voltage.views.js';
export * from './earning/earnings.js';
export { closedCycleSchema, presentClosedCycle } from './http/voltage.schemas.js';
export * from './voltage.feature.js';
export * from './voltage.module.js';
export * from './voltage.service.js';
