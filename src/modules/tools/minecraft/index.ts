export * from './minecraft.module.js';
