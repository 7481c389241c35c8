import { defineFeature, type Standing } from '../../../platform/index.js';

export const brandingFeature = defineFeature({
  id: 'branding',
  title: 'White label',
  description: "The bot's own nickname, pictures and bio in this server.",
  tier: 'enterprise',
  commandGroups: { branding: "The bot's own name and pictures in this server" },
});

/** Where this holds, nothing that members see may name the product. */
export function isWhiteLabelled(standing: Standing): boolean {
  return standing.runs(brandingFeature);
}
