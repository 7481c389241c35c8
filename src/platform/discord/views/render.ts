import type { RawFile } from 'discord.js';
import type { APIEmbed, RESTPostAPIChannelMessageJSONBody } from 'discord-api-types/v10';
import { generalFeature } from '../../settings/general.feature.js';
import type { Standing } from '../../tenancy/standing.js';
import { includesTier } from '../../values/tiers.js';
import { truncate } from '../../values/text.js';
import { escapeText } from './markup.js';
import { fit } from './fit.js';
import type { Card, Message } from './message.js';

const TONES = { success: 0x3ba55d, warning: 0xf0923a, error: 0xed4245 };
const DEFAULT_BRANDING = generalFeature.settings.parse({});
const MAX_MENTIONS = 100;

export interface Rendered {
  readonly body: Pick<
    RESTPostAPIChannelMessageJSONBody,
    'content' | 'embeds' | 'components' | 'allowed_mentions' | 'attachments' | 'poll' | 'tts'
  >;
  readonly files: RawFile[];
}

function brand({ tone = 'brand', ...embed }: Card, standing: Standing | undefined): APIEmbed {
  const isBranded = standing && includesTier(standing.tier, 'starter');
  const branding = isBranded ? standing.settings(generalFeature) : DEFAULT_BRANDING;
  const colour =
    tone === 'brand' ? Number.parseInt(branding.embed_color.slice(1), 16) : TONES[tone];
  const footer = [embed.footer?.text, branding.embed_footer].filter(Boolean).join(' · ');
  return {
    ...embed,
    color: embed.color ?? colour,
    footer: footer ? { ...embed.footer, text: footer } : undefined,
  };
}

/** A message as Discord takes it. Every field is given, so the result also replaces a message. */
export function render(message: Message, standing: Standing | undefined): Rendered {
  const branded = (message.embeds ?? []).map((embed) => brand(embed, standing));
  const { content, embeds, overflow } = fit(message.content ?? '', branded);
  const files = [...(message.files ?? []), ...(overflow ? [overflow] : [])];
  const mentioned = (ids: readonly string[] = []): string[] =>
    [...new Set(ids)].slice(0, MAX_MENTIONS);

  return {
    files,
    body: {
      content,
      embeds,
      components: [...(message.components ?? [])],
      attachments: files.map(({ name }, index) => ({ id: String(index), filename: name })),
      ...(message.poll && { poll: message.poll }),
      ...(message.isReadAloud && { tts: true }),
      allowed_mentions: {
        parse: [],
        users: mentioned(message.mentions?.users),
        roles: mentioned(message.mentions?.roles),
      },
    },
  };
}

/** For where Discord takes no file. The message says which are missing. */
export function withoutFiles({ body, files }: Rendered): Rendered {
  const names = files.map(({ name }) => escapeText(name)).join(', ');
  const note = truncate(`-# Discord did not take ${names}.`, 300);
  const isLinked = (picture?: { url: string }) => !picture?.url.startsWith('attachment://');
  const embeds = body.embeds?.map(({ image, thumbnail, ...embed }) => ({
    ...embed,
    ...(isLinked(image) && { image }),
    ...(isLinked(thumbnail) && { thumbnail }),
  }));
  const content = `${truncate(body.content ?? '', 1999 - note.length)}\n${note}`.trim();
  return { files: [], body: { ...body, content, embeds, attachments: [] } };
}
