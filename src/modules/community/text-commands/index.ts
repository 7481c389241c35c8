export * from './text-commands.module.js';
