import type { APIAttachment, APIEmbed, APIMessage } from 'discord-api-types/v10';
import escapeHtml from 'escape-html';
import { formatCount, MINUTE, truncate } from '../../../../platform/index.js';
import type { Copy } from './copies.js';
import { linkHtml, markdownHtml, type Names, utcTime } from './markdown-html.js';

/** One author's messages within this time share a heading. */
const GROUPED_MS = 7 * MINUTE;

interface Sources {
  readonly names: Names;
  /** By the address that the message gives. */
  readonly copies: ReadonlyMap<string, Copy>;
  readonly hasContent: boolean;
}

type Part = Pick<APIMessage, 'content' | 'embeds' | 'attachments' | 'sticker_items'>;

/** The message itself, then whatever it forwards. */
export function partsOf(message: APIMessage): Part[] {
  return [message, ...(message.message_snapshots ?? []).map((snapshot) => snapshot.message)];
}

function authorName({ author }: APIMessage, names: Names): string {
  return names.user.get(author.id) ?? author.global_name ?? author.username;
}

function aside(words: string): string {
  return `<p class="aside">${escapeHtml(words)}</p>`;
}

function embedHtml(embed: APIEmbed, { names, copies }: Sources): string {
  const picture = embed.image ?? embed.thumbnail;
  const copy = picture && copies.get(picture.url);
  const fields = (embed.fields ?? []).map(
    ({ name, value, inline }) =>
      `<div class="${inline ? 'inline' : 'wide'}"><b>${escapeHtml(name)}</b>${markdownHtml(value, names)}</div>`,
  );
  const parts = [
    embed.author && aside(embed.author.name),
    embed.title &&
      `<div class="title">${linkHtml(embed.url, markdownHtml(embed.title, names))}</div>`,
    markdownHtml(embed.description, names),
    fields.length > 0 && `<div class="fields">${fields.join('')}</div>`,
    picture &&
      (copy
        ? `<img alt="" src="${copy.dataUrl}">`
        : linkHtml(picture.url, aside('A linked picture, not copied'))),
    embed.footer && aside(embed.footer.text),
  ];
  const colour = (embed.color ?? 0x4e5058).toString(16).padStart(6, '0');
  return `<div class="embed" style="border-color:#${escapeHtml(colour)}">${parts.filter((part) => typeof part === 'string').join('')}</div>`;
}

function attachmentHtml({ url, filename, size }: APIAttachment, { copies }: Sources): string {
  const copy = copies.get(url);
  const name = escapeHtml(filename);
  if (copy?.isImage) return `<img alt="${name}" src="${copy.dataUrl}">`;
  const label = copy ? `<a download="${name}" href="${copy.dataUrl}">${name}</a>` : name;
  return `<p class="file">${label} <small>${formatCount(Math.ceil(size / 1024))} KB${copy ? '' : ' · not copied'}</small></p>`;
}

function partHtml(part: Part, sources: Sources): string {
  return [
    markdownHtml(part.content, sources.names),
    ...part.attachments.map((attachment) => attachmentHtml(attachment, sources)),
    ...part.embeds.map((embed) => embedHtml(embed, sources)),
    ...(part.sticker_items ?? []).map(({ name }) => aside(`Sticker: ${name}`)),
  ].join('');
}

function bodyHtml(message: APIMessage, sources: Sources): string {
  const { poll, thread } = message;
  const parts = partsOf(message).map((part, index) =>
    index === 0
      ? partHtml(part, sources)
      : `<div class="quote">${aside('Forwarded')}${partHtml(part, sources)}</div>`,
  );
  if (poll)
    parts.push(
      aside(
        `Poll: ${[poll.question, ...poll.answers.map((answer) => answer.poll_media)].map((media) => media.text).join(' · ')}`,
      ),
    );
  if (thread) parts.push(aside('A thread began here. Its messages are not included.'));
  return (
    parts.join('') ||
    aside(sources.hasContent ? 'A message without text' : 'Discord withheld this message')
  );
}

function replyHtml({ referenced_message: earlier }: APIMessage, { names }: Sources): string {
  if (earlier === undefined) return '';
  if (earlier === null) return '<div class="reply">The earlier message was deleted</div>';
  const excerpt = markdownHtml(truncate(earlier.content.replace(/\s+/g, ' '), 120), names);
  return `<div class="reply"><a href="#m${escapeHtml(earlier.id)}">${escapeHtml(authorName(earlier, names))}</a>${excerpt}</div>`;
}

export function messageHtml(
  message: APIMessage,
  previous: APIMessage | undefined,
  sources: Sources,
): string {
  const { author } = message;
  const at = new Date(message.timestamp);
  const reply = replyHtml(message, sources);
  const isGrouped =
    !reply &&
    previous?.author.id === author.id &&
    at.getTime() - Date.parse(previous.timestamp) < GROUPED_MS;
  const name = authorName(message, sources.names);
  const heading =
    `<span class="avatar u${escapeHtml(author.id)}">${escapeHtml(/[\p{L}\p{N}]/u.exec(name)?.[0] ?? '')}</span>` +
    `<h2 title="${escapeHtml(`${author.username} · ${author.id}`)}">${escapeHtml(name)}` +
    `${author.bot ? ' <span class="app">APP</span>' : ''} <small>${utcTime(at)}</small></h2>`;
  const marks = [
    ...(message.edited_timestamp ? ['(edited)'] : []),
    ...(message.reactions ?? []).map(
      ({ emoji, count }) => `${emoji.id ? `:${emoji.name}:` : emoji.name} ${count}`,
    ),
  ];
  const body = bodyHtml(message, sources) + (marks.length > 0 ? aside(marks.join('  ')) : '');
  return `<article id="m${escapeHtml(message.id)}"${isGrouped ? '>' : ` class="first">${reply}${heading}`}${body}</article>\n`;
}
