export type Style = 'bold' | 'italic' | 'underline' | 'strike' | 'spoiler';
export type MentionKind = 'user' | 'role' | 'channel';

export type Inline =
  | string
  | { type: Style; children: Inline[] }
  | { type: 'code'; text: string }
  | { type: 'link'; url: string; children: Inline[] }
  | { type: 'mention'; kind: MentionKind; id: string }
  | { type: 'time'; millis: number; style: string };

export type Block =
  | { type: 'code'; text: string }
  | { type: 'line' | 'quote' | 'heading' | 'small' | 'item'; children: Inline[] };

type Rule = [pattern: RegExp, build: (first: string, second: string, depth: number) => Inline];

/** Each level of styles reads its text again. */
const MAX_DEPTH = 10;

const MENTIONS: Record<string, MentionKind> = { '@&': 'role', '#': 'channel' };
const BLOCKS = [
  [/^> /, 'quote'],
  [/^#{1,3} /, 'heading'],
  [/^-# /, 'small'],
  [/^ *[-*] /, 'item'],
] as const;

/** The content may hold an escaped mark, which does not end it. */
function styled(type: Style, mark: string, after = ''): Rule {
  const pattern = new RegExp(String.raw`${mark}((?:\\.|[^\\])+?)${mark}${after}`, 'y');
  return [pattern, (content, _, depth) => ({ type, children: inlineAt(depth + 1, content) })];
}

// Only an http or https address ever becomes a link.
const RULES: Rule[] = [
  [/\\([^\w\s]|_)/y, (character) => character],
  [/(``?)(.+?)\1/y, (_, text) => ({ type: 'code', text })],
  styled('bold', String.raw`\*\*`, String.raw`(?!\*)`),
  styled('underline', '__', '(?!_)'),
  styled('strike', '~~'),
  styled('spoiler', String.raw`\|\|`),
  [
    /\*(?=\S)((?:\\.|[^\\*])+)\*/y,
    (text, _, depth) => ({ type: 'italic', children: inlineAt(depth + 1, text) }),
  ],
  styled('italic', String.raw`(?:(?<!\w)_|_(?!\w))`),
  [
    /\[((?:\\.|[^[\]\\])+)\]\(<?(https?:\/\/[^\s)<>]+)>?\)/y,
    (text, url) => ({ type: 'link', url, children: [text.replace(/\\(\W|_)/g, '$1')] }),
  ],
  [/<(https?:\/\/[^\s<>]+)>/y, (url) => ({ type: 'link', url, children: [url] })],
  [/(https?:\/\/[^\s<]*[^\s<.,:;"')\]])/y, (url) => ({ type: 'link', url, children: [url] })],
  [/<(@[!&]?|#)(\d+)>/y, (mark, id) => ({ type: 'mention', kind: MENTIONS[mark] ?? 'user', id })],
  [/<t:(-?\d{1,12}):?(\w?)>/y, (at, style) => ({ type: 'time', millis: Number(at) * 1000, style })],
  [/<(\/[\w -]+):\d+>/y, (text) => ({ type: 'code', text })],
  [/<a?(:\w+:)\d+>/y, (name) => name],
];

function nodeAt(text: string, at: number, depth: number): [node: Inline, length: number] {
  for (const [pattern, build] of RULES) {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) return [build(match[1] ?? '', match[2] ?? '', depth), match[0].length];
  }
  return [text.charAt(at), 1];
}

export function parseInline(text: string): Inline[] {
  return inlineAt(0, text);
}

function inlineAt(depth: number, text: string): Inline[] {
  if (depth > MAX_DEPTH) return [text];
  const nodes: Inline[] = [];
  for (let at = 0; at < text.length;) {
    const [node, length] = nodeAt(text, at, depth);
    const last = nodes.at(-1);
    if (typeof node === 'string' && typeof last === 'string') nodes[nodes.length - 1] = last + node;
    else nodes.push(node);
    at += length;
  }
  return nodes;
}

/** Discord's Markdown, which is no CommonMark, as a tree. Nothing in it is ever read as HTML. */
export function parseMarkdown(text: string): Block[] {
  return text.split(/\n?```(?:\w+\n|\n)?(.*?)\n?```\n?/s).flatMap((part, index): Block[] => {
    if (index % 2 === 1) return [{ type: 'code', text: part }];
    return (part ? part.split('\n') : []).map((line) => {
      const [mark, type] = BLOCKS.find(([pattern]) => pattern.test(line)) ?? [/^/, 'line'];
      return { type, children: parseInline(line.replace(mark, '')) };
    });
  });
}
