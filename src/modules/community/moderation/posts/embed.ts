import { z } from 'zod';
import { type Card, formatCount, text } from '../../../../platform/index.js';
import { webAddress } from '../moderation.feature.js';

export const MAX_FIELDS = 25;
/** Discord takes 6,000, of which the guild's own footer may need the rest. */
const MAX_TOTAL = 5800;

export const EMBED_LIMITS = {
  title: 256,
  description: 4000,
  author: 256,
  footer: 1900,
  name: 256,
  value: 1024,
  url: 500,
};

const words = (max: number) => text(max, 0).default('');
const address = webAddress.default('');

export const embedField = z.strictObject({
  name: text(EMBED_LIMITS.name).regex(/\S/, 'must not be blank'),
  value: text(EMBED_LIMITS.value).regex(/\S/, 'must not be blank'),
  inline: z.boolean().default(false),
});

export const embedParts = {
  title: words(EMBED_LIMITS.title),
  url: address,
  description: words(EMBED_LIMITS.description),
  color: z
    .string()
    .regex(/^(#[0-9a-f]{6})?$/i, 'must be a hex colour, such as #f5b700')
    .default(''),
  author: words(EMBED_LIMITS.author),
  author_icon_url: address,
  footer: words(EMBED_LIMITS.footer),
  footer_icon_url: address,
  image_url: address,
  thumbnail_url: address,
};

const shape = z.strictObject({
  ...embedParts,
  fields: z
    .array(embedField)
    .max(MAX_FIELDS, `must have at most ${MAX_FIELDS} entries`)
    .default([]),
});
export type Embed = z.infer<typeof shape>;

function textOf({ title, description, author, footer, fields }: Embed): string {
  return [
    title,
    description,
    author,
    footer,
    ...fields.flatMap(({ name, value }) => [name, value]),
  ].join('');
}

export const embedSchema = shape.refine(
  (embed) => textOf(embed).length <= MAX_TOTAL,
  `must have at most ${formatCount(MAX_TOTAL)} characters in all`,
);

export function isBlank(embed: Embed): boolean {
  return textOf(embed).trim() === '' && !embed.image_url && !embed.thumbnail_url;
}

/** Discord's one-line inputs take no line break, so `\n` stands for one. */
export function withLineBreaks(typed: string): string {
  return typed.replaceAll('\\n', '\n');
}

/** The author's Markdown is meant, so nothing is escaped. An embed pings nobody. */
export function toCard(embed: Embed): Card {
  const icon = (url: string) => (url ? { icon_url: url } : {});
  return {
    title: embed.title,
    description: embed.description,
    fields: embed.fields,
    ...(embed.url && { url: embed.url }),
    ...(embed.color && { color: Number.parseInt(embed.color.slice(1), 16) }),
    ...(embed.author && { author: { name: embed.author, ...icon(embed.author_icon_url) } }),
    ...(embed.footer && { footer: { text: embed.footer, ...icon(embed.footer_icon_url) } }),
    ...(embed.image_url && { image: { url: embed.image_url } }),
    ...(embed.thumbnail_url && { thumbnail: { url: embed.thumbnail_url } }),
  };
}
