import { z } from 'zod';
import type { Standing } from '../../tenancy/standing.js';
import { text } from '../../values/text.js';
import { includesTier, type Tier } from '../../values/tiers.js';
import type { Card } from './message.js';

export const TEMPLATE_TIER: Tier = 'pro';

/** A guild's own wording and look for one of the bot's embeds. An empty part keeps the bot's. */
export const embedTemplate = z.strictObject({
  title: text(256, 0).default(''),
  description: text(1000, 0).default(''),
  color: z
    .string()
    .regex(/^(#[0-9a-f]{6})?$/i, 'must be a hex colour, such as #f5b700')
    .default(''),
  thumbnail_url: text(500, 0)
    .refine(
      (url) => url === '' || (/^https:\/\/\S[^\s.]*\.\S+$/.test(url) && URL.canParse(url)),
      'must be an https:// address',
    )
    .default(''),
  footer: text(200, 0).default(''),
});

export type EmbedTemplate = z.infer<typeof embedTemplate>;

/** The template's description goes above the card's own. */
export function withTemplate(embed: Card, template: EmbedTemplate, { tier }: Standing): Card {
  if (!includesTier(tier, TEMPLATE_TIER)) return embed;
  return {
    ...embed,
    ...(template.title.trim() && { title: template.title }),
    ...(template.color && { color: Number.parseInt(template.color.slice(1), 16) }),
    ...(template.thumbnail_url && { thumbnail: { url: template.thumbnail_url } }),
    ...(template.footer.trim() && { footer: { text: template.footer } }),
    description: [template.description, embed.description].filter(Boolean).join('\n\n'),
  };
}
