export type { CustomForm } from './forms.entities.js';
export * from './form-hooks.js';
export * from './forms.module.js';
export * from './forms.service.js';
export * from './submissions.service.js';
export * from './table.js';
export * from './read-views.js';
