export { GalvanError } from './error.js';
export { Galvan } from './generated/galvan.js';
export type * from './generated/types.js';
export type { Pages } from './pages.js';
export type { GalvanOptions, RequestOptions } from './transport.js';
