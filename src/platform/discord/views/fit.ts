import type { APIEmbed } from 'discord-api-types/v10';
import { truncate } from '../../values/text.js';
import type { Attachment } from './message.js';

const LIMITS = {
  content: 2000,
  embeds: 10,
  title: 256,
  description: 4096,
  fields: 25,
  fieldName: 256,
  fieldValue: 1024,
  footer: 2048,
  author: 256,
  allEmbeds: 6000,
};

/** Discord refuses an empty field name or value. */
const BLANK = '\u200b';

export interface Fitted {
  readonly content: string;
  readonly embeds: APIEmbed[];
  /** The whole text, when some of it had to be cut. */
  readonly overflow?: Attachment;
}

/** Cuts a message to Discord's limits, and attaches its whole text if anything was lost. */
export function fit(content: string, embeds: readonly APIEmbed[]): Fitted {
  let room = LIMITS.allEmbeds;
  const take = (text: string | undefined, limit: number): string | undefined => {
    if (!text || room < 1) return undefined;
    const kept = truncate(text, Math.min(limit, room));
    room -= kept.length;
    return kept;
  };

  const fitted = embeds.slice(0, LIMITS.embeds).flatMap((embed): APIEmbed[] => {
    if (room < 1) return [];
    const title = take(embed.title, LIMITS.title);
    const author = take(embed.author?.name, LIMITS.author);
    const footer = take(embed.footer?.text, LIMITS.footer);
    const description = take(embed.description, LIMITS.description);
    const fields = embed.fields?.slice(0, LIMITS.fields).flatMap((field) => {
      const name = take(field.name.trim() || BLANK, LIMITS.fieldName);
      const value = take(field.value.trim() || BLANK, LIMITS.fieldValue);
      return name && value ? [{ ...field, name, value }] : [];
    });
    return [
      {
        ...embed,
        title,
        description,
        fields,
        author: author ? { ...embed.author, name: author } : undefined,
        footer: footer ? { ...embed.footer, text: footer } : undefined,
      },
    ];
  });

  const kept = { content: truncate(content, LIMITS.content), embeds: fitted };
  const whole = plainText(content, embeds);
  if (whole === plainText(kept.content, kept.embeds)) return kept;
  return { ...kept, overflow: { name: 'message.txt', data: Buffer.from(whole) } };
}

export function plainText(content: string, embeds: readonly APIEmbed[]): string {
  const parts = embeds.flatMap((embed) => [
    embed.author?.name,
    embed.title,
    embed.description,
    ...(embed.fields ?? []).flatMap(({ name, value }) => [name.trim(), value.trim()]),
    embed.footer?.text,
  ]);
  return [content, ...parts].filter((part) => part && part !== BLANK).join('\n');
}
