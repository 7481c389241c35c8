import { type ComponentType, createContext, Fragment, type ReactNode, use } from 'react';
import { formatDate, formatRelative, formatTime, now } from '../kit';
import './discord.css';
import {
  type Inline,
  type MentionKind,
  parseMarkdown,
} from '../../../src/platform/discord/views/markdown';

export interface MentionProps {
  kind: MentionKind;
  id: string;
}

/** Draws the name in a mention, without its `@` or `#`. A guild's pages have one already. */
export const MentionNames = createContext<ComponentType<MentionProps>>(({ kind }) => kind);

const TAGS = { bold: 'strong', italic: 'em', underline: 'u', strike: 's' } as const;

function timeText(millis: number, style: string): string {
  if (style === 'R') return formatRelative(millis, now());
  if (/t/i.test(style)) return new Date(millis).toLocaleTimeString('en', { timeStyle: 'short' });
  return /d/i.test(style) ? formatDate(millis) : formatTime(millis);
}

function Mention({ kind, id }: MentionProps) {
  const Name = use(MentionNames);
  return (
    <span className="dc-mention">
      {kind === 'channel' ? '#' : '@'}
      <Name kind={kind} id={id} />
    </span>
  );
}

function draw(node: Inline): ReactNode {
  if (typeof node === 'string') return node;
  switch (node.type) {
    case 'code':
      return <code>{node.text}</code>;
    case 'mention':
      return <Mention kind={node.kind} id={node.id} />;
    case 'time':
      return <span className="dc-time">{timeText(node.millis, node.style)}</span>;
    case 'spoiler':
      return (
        <span className="dc-spoiler" tabIndex={0}>
          {drawAll(node.children)}
        </span>
      );
    case 'link':
      return (
        <a href={node.url} target="_blank" rel="noreferrer">
          {drawAll(node.children)}
        </a>
      );
    default: {
      const Tag = TAGS[node.type];
      return <Tag>{drawAll(node.children)}</Tag>;
    }
  }
}

function drawAll(nodes: Inline[]): ReactNode {
  return nodes.map((node, index) => <Fragment key={index}>{draw(node)}</Fragment>);
}

/** Text as Discord would show it. */
export function Markdown({ children }: { children: string }) {
  return (
    <div className="dc-markdown">
      {parseMarkdown(children).map((block, index) =>
        block.type === 'code' ? (
          <pre key={index}>{block.text}</pre>
        ) : (
          <div key={index} className={`dc-${block.type}`}>
            {drawAll(block.children)}
          </div>
        ),
      )}
    </div>
  );
}
