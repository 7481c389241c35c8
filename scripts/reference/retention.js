import { retentionPeriod } from '../../dist/platform/index.js';
import { page, table } from './pages.js';

export function retentionPage(tables) {
  const rules = tables
    .toSorted((a, b) => a.table.localeCompare(b.table))
    .flatMap(({ table: name, retention }) =>
      retention.map((rule) => ({ ...rule, name: `\`${name}\`` })),
    );
  const expiring = rules
    .filter(({ because }) => !because)
    .map(({ name, what, keepMs, blank }) => [
      name,
      what,
      retentionPeriod(keepMs),
      blank ? 'Blanked' : 'Deleted',
    ]);
  const staying = rules
    .filter(({ because }) => because)
    .map(({ name, because }) => [name, because]);
  return page(
    'Retention',
    "A sweep runs every hour. In a table of over 160 MB, it can take a day or two to reach a row.\nA member's or a server's [erasure](privacy.md) does not wait for these periods, except for what it names as staying.",
    [
      `## What expires\n\n${table(['Table', 'What', 'Kept for', 'Then'], expiring)}`,
      `## What stays\n\n${table(['Table', 'What bounds it, or why it is needed'], staying)}`,
    ],
  );
}
