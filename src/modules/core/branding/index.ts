export { isWhiteLabelled } from './branding.feature.js';
export { BrandingModule } from './branding.module.js';
