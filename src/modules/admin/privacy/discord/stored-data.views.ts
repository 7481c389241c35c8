import escapeHtml from 'escape-html';
import {
  type Declaration,
  type Notice,
  retentionPeriod,
  type RetentionRule,
  type TableData,
  whatCanStay,
} from '../../../../platform/index.js';

function inWords(name: string): string {
  return name
    .replaceAll('_', ' ')
    .replace(/(?<=[a-z])[A-Z]/g, (first) => ` ${first.toLowerCase()}`);
}

function list(lines: readonly string[]): string {
  return `<ul>${lines.map((line) => `<li>${escapeHtml(line)}</li>`).join('')}</ul>`;
}

function howLong(rule: RetentionRule): string {
  if ('because' in rule) return `No time limit. ${rule.because}`;
  return `${rule.what}: ${retentionPeriod(rule.keepMs).toLowerCase()}, then ${rule.blank ? 'blanked' : 'deleted'}.`;
}

function whose({ owner, member, outlivesGuild }: TableData): string {
  if (owner === 'platform') return `The service's own. ${outlivesGuild ?? ''}`;
  const about = member ? 'About members.' : 'About a server.';
  return outlivesGuild ? `${about} Stays when the server is erased. ${outlivesGuild}` : about;
}

function record(data: TableData): string {
  const name = inWords(data.table).replace(/^./, (first) => first.toUpperCase());
  return `<h3>${escapeHtml(name)}</h3>
<p>${escapeHtml(whose(data))} <small>Holds: ${escapeHtml(data.fields.map(inWords).join(', '))}.</small></p>
${list(data.retention.map(howLong))}`;
}

function section({ feature, data }: Declaration): string {
  return `<details><summary>${escapeHtml(feature.title)}</summary>
${data.map(record).join('\n')}
</details>`;
}

/** Made from the same declarations as exports, erasures and the sweep, so it cannot differ from them. */
export function storedDataPage(declarations: readonly Declaration[]): Notice {
  const storing = declarations
    .filter(({ data }) => data.length > 0)
    .toSorted((a, b) => a.feature.title.localeCompare(b.feature.title));
  return {
    title: 'What is stored, and for how long',
    paragraphs: [
      'The bot counts activity. It keeps no text of your messages, except in the transcripts of support tickets. What you type into its own commands and forms is kept.',
      "Run /privacy in a server to get a copy of your data there, to erase it, or to stop being tracked. A server's admins can export and erase all of its data.",
    ],
    markup: `<h2>What each feature keeps</h2>
<p>Old records are swept away every hour. In a large table that can take a day or two.</p>
${storing.map(section).join('\n')}
<h2>What stays when you erase your data</h2>
${list(whatCanStay(storing.flatMap(({ data }) => data)))}`,
  };
}
