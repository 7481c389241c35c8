export type { CustomForm } from './forms.entities.js';
export * from './forms.hooks.js';
export * from './forms.module.js';
export * from './forms.service.js';
export * from './submissions.js';
export * from './table.js';
