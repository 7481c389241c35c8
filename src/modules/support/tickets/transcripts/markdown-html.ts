import escapeHtml from 'escape-html';
import { type Inline, type MentionKind, parseMarkdown } from '../../../../platform/index.js';

export type Names = Readonly<Record<MentionKind, Map<string, string>>>;

const TAGS = { bold: 'b', italic: 'i', underline: 'u', strike: 's', spoiler: 'mark' };

export function utcTime(at: Date): string {
  return `${at.toISOString().slice(0, 16).replace('T', ' ')} UTC`;
}

export function linkHtml(url: string | undefined, html: string): string {
  return url && /^https?:\/\//.test(url)
    ? `<a href="${escapeHtml(url)}" rel="noreferrer">${html}</a>`
    : html;
}

function inlineHtml(nodes: readonly Inline[], names: Names): string {
  return nodes.map((node) => nodeHtml(node, names)).join('');
}

function nodeHtml(node: Inline, names: Names): string {
  if (typeof node === 'string') return escapeHtml(node);
  switch (node.type) {
    case 'code':
      return `<code>${escapeHtml(node.text)}</code>`;
    case 'link':
      return linkHtml(node.url, inlineHtml(node.children, names));
    case 'time':
      return `<time>${utcTime(new Date(node.millis))}</time>`;
    case 'mention': {
      const name = names[node.kind].get(node.id)?.replace(/^@/, '') ?? node.id;
      return `<span class="mention">${node.kind === 'channel' ? '#' : '@'}${escapeHtml(name)}</span>`;
    }
    default:
      return `<${TAGS[node.type]}>${inlineHtml(node.children, names)}</${TAGS[node.type]}>`;
  }
}

/** Whatever the text holds, the only tags in the result are those written here. */
export function markdownHtml(markdown: string | undefined, names: Names): string {
  return parseMarkdown(markdown ?? '')
    .map((block) =>
      block.type === 'code'
        ? `<pre>${escapeHtml(block.text)}</pre>`
        : `<p class="${block.type}">${inlineHtml(block.children, names)}</p>`,
    )
    .join('');
}
