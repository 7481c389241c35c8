import {
  button,
  type Card,
  escapeText,
  formatCount,
  type Message,
  plural,
  row,
  toCsv,
} from '../../../../platform/index.js';
import type { Import, ImportStatus } from '../imports.entities.js';
import type { Findings } from '../report.js';

export type ImportAction = 'refresh' | 'apply' | 'undo';

const SHOWN_REFUSALS = 10;

const TITLES: Record<ImportStatus, Pick<Card, 'title' | 'tone'>> = {
  reading: { title: 'Reading the file' },
  previewed: { title: 'Preview: nothing has changed yet', tone: 'warning' },
  applying: { title: 'Importing' },
  applied: { title: 'Imported', tone: 'success' },
  undoing: { title: 'Undoing the import' },
  undone: { title: 'Import undone', tone: 'success' },
  failed: { title: 'Nothing was imported', tone: 'error' },
};

function levelNote({
  level_changes: changes,
  matching_curve: curve,
}: Findings): string | undefined {
  if (changes === null) return undefined;
  if (changes === 0) return 'Every member keeps their level.';
  const fix = curve
    ? `The curve \`${curve}\` would keep them all, and so would`
    : 'To avoid that, use';
  return `**${plural(changes, 'member')} would change level.** ${fix} \`keep: Levels\`.`;
}

function summary({ kind, status, rowsDone, findings, error }: Import): string {
  if (!findings) return escapeText(error ?? `${plural(rowsDone, 'row')} read so far.`);
  const {
    format,
    rows,
    changed,
    total_before: before,
    total_after: after,
    refused,
    refused_count: refusedCount,
  } = findings;
  const lines = [
    error && escapeText(error),
    status.endsWith('ing') && `${formatCount(rowsDone)} of ${plural(rows, 'row')} done.`,
    `${plural(rows, 'member')} in a \`${format}\` file. ${formatCount(changed)} change, from ${before} to ${after} ${kind === 'xp' ? 'XP' : 'points'} in all.`,
    levelNote(findings),
    refusedCount > 0 && `\n**${plural(refusedCount, 'row')} refused:**`,
    ...refused
      .slice(0, SHOWN_REFUSALS)
      .map(({ line, cause }) => `Line ${line}: ${escapeText(cause)}`),
  ];
  return lines.filter(Boolean).join('\n');
}

export function importMessage(found: Import, idOf: (action: ImportAction) => string): Message {
  const { status, findings } = found;
  const refused = findings?.refused ?? [];
  const controls = [
    ...(status.endsWith('ing') ? [button(idOf('refresh'), 'Refresh')] : []),
    ...(status === 'previewed'
      ? [
          button(idOf('apply'), refused.length > 0 ? 'Import the other rows' : 'Import', {
            style: 'success',
          }),
        ]
      : []),
    ...(status === 'applied' ? [button(idOf('undo'), 'Undo', { style: 'danger' })] : []),
  ];
  const list = {
    name: 'refused-rows.csv',
    data: toCsv(
      ['line', 'cause'],
      refused.map(({ line, cause }) => [line, cause]),
    ),
  };
  return {
    embeds: [{ ...TITLES[status], description: summary(found) }],
    components: controls.length > 0 ? [row(...controls)] : [],
    files: refused.length > SHOWN_REFUSALS ? [list] : [],
  };
}
