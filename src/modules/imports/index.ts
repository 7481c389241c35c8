export * from './imports.module.js';
export { decode } from './reading/decode.js';
