export * from './markdown';
export * from './message';
export type * from './shapes';
