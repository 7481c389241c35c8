import escapeHtml from 'escape-html';
import { formatCount } from '../../../../platform/index.js';
import type { Gap, Ticket } from '../tickets.entities.js';
import { type Names, utcTime } from './markdown-html.js';

/** The file forbids itself scripts and every load, wherever it is opened. */
export const TRANSCRIPT_POLICY =
  "default-src 'none'; img-src data:; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";

export const GAP_NOTES: Readonly<Record<Gap, string>> = {
  message_content:
    'The bot lacks the Message Content intent, so Discord withheld what people wrote and attached.',
  files: 'Some attachments were too large or would not download. Only their names are kept.',
  threads: 'Messages in threads are not included.',
};

const STYLE = `
:root { color-scheme: dark }
body { margin: 0; background: #313338; color: #dbdee1; font: 16px/1.4 system-ui, sans-serif; overflow-wrap: anywhere }
header { background: #2b2d31; padding: 20px 16px }
header > *, main { max-width: 900px; margin-inline: auto }
main { padding: 0 16px 32px }
h1 { margin-block: 0 12px; color: #f2f3f5; font-size: 22px }
h2 { margin: 0; color: #f2f3f5; font-size: 16px; font-weight: 600 }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 2px 16px; margin-block: 0; font-size: 14px }
dt, small, .aside, .small, .reply { color: #b5bac1 }
dd, p { margin: 0 }
p { min-height: 1.4em; white-space: pre-wrap }
small, .aside, .small { font-size: 12px; font-weight: 400 }
a { color: #5cc0ff; text-decoration: none }
.gap { box-sizing: border-box; margin: 12px auto 0; padding: 8px 12px; border-left: 4px solid #f0b232; background: #403a2c }
article { position: relative; padding: 2px 0 2px 56px }
article:target { background: #3c4270 }
.first { margin-top: 16px }
.avatar { position: absolute; left: 0; width: 40px; margin-top: 2px; border-radius: 50%; background: #5865f2 center/cover;
  color: #fff; font-weight: 600; line-height: 40px; text-align: center; text-transform: uppercase }
.app { padding: 1px 4px; border-radius: 3px; background: #5865f2; font-size: 10px; vertical-align: 2px }
.reply { display: flex; gap: 6px; font-size: 14px; white-space: nowrap }
.reply::before { content: '↱' }
.reply p { overflow: hidden; white-space: nowrap; text-overflow: ellipsis; pointer-events: none }
.mention { padding: 0 2px; border-radius: 3px; background: #3c4270; color: #c9cdfb }
code, pre, mark { padding: 1px 4px; border-radius: 4px; background: #1e1f22; color: inherit }
code, pre { font: 14px ui-monospace, monospace }
pre { margin: 4px 0; padding: 8px; white-space: pre-wrap }
.quote { padding-left: 12px; border-left: 4px solid #4e5058 }
.heading { color: #f2f3f5; font-size: 20px; font-weight: 700 }
.item { display: list-item; margin-left: 20px }
img { display: block; max-width: 100%; max-height: 480px; margin: 4px 0; border-radius: 6px }
.embed, .file { box-sizing: border-box; width: fit-content; max-width: min(100%, 520px); margin: 4px 0; padding: 10px 14px;
  border-radius: 4px; background: #2b2d31; font-size: 14px }
.embed { display: grid; gap: 4px; border-left: 4px solid }
.title { color: #f2f3f5; font-size: 16px; font-weight: 600 }
.fields { display: flex; flex-wrap: wrap; gap: 8px 24px }
.wide { width: 100% }`;

export const PAGE_END = '</main>\n</body>\n</html>\n';

interface Summary {
  readonly ticket: Ticket;
  readonly names: Names;
  readonly guildName: string;
  readonly categoryName: string;
  readonly messageCount: number;
  readonly gaps: readonly Gap[];
  /** Data addresses, by user id. */
  readonly avatars: ReadonlyMap<string, string>;
  readonly madeAt: Date;
}

/** Everything before the first message. */
export function pageHead({ ticket, names, gaps, avatars, ...summary }: Summary): string {
  const who = (userId: string | null | undefined) =>
    userId && `${names.user.get(userId) ?? 'Unknown'} (${userId})`;
  const facts = Object.entries({
    Topic: ticket.topic,
    Category: summary.categoryName,
    'Opened by': who(ticket.userId),
    Opened: utcTime(ticket.createdAt),
    'Claimed by': who(ticket.claimedBy),
    Closed: ticket.closedAt ? utcTime(ticket.closedAt) : `Still open on ${utcTime(summary.madeAt)}`,
    'Closed by': who(ticket.closedBy),
    Reason: ticket.closeReason,
    Messages: formatCount(summary.messageCount),
  }).flatMap(([label, value]) => (value ? `<dt>${label}</dt><dd>${escapeHtml(value)}</dd>` : []));
  const faces = [...avatars].map(
    ([userId, url]) => `.u${userId} { background-image: url(${url}); color: transparent }`,
  );
  const title = escapeHtml(`Ticket #${ticket.number} · ${summary.guildName}`);

  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${TRANSCRIPT_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${STYLE}\n${faces.join('\n')}</style>
</head>
<body>
<header>
<h1>${title}</h1>
<dl>${facts.join('')}</dl>
${gaps.map((gap) => `<p class="gap"><b>Incomplete.</b> ${GAP_NOTES[gap]}</p>`).join('')}
</header>
<main>
`;
}
