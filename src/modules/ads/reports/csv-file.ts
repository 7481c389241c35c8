import { setImmediate } from 'node:timers/promises';
import { StreamableFile } from '@nestjs/common';
import { ACCOUNT_LIMITS, type CsvCell, csvRows, toCsv } from '../../../platform/index.js';

type Parts = AsyncIterable<CsvCell[][]> | Iterable<CsvCell[][]>;

/** A download within its account's limit. Each part of its rows is made in a turn of its own. */
export function csvFile(
  accountId: string,
  name: string,
  header: string[],
  parts: Parts,
): StreamableFile {
  return new StreamableFile(ACCOUNT_LIMITS.reports.stream(accountId, encode(header, parts)), {
    type: 'text/csv; charset=utf-8',
    disposition: `attachment; filename="${name}.csv"`,
  });
}

async function* encode(header: string[], parts: Parts): AsyncGenerator<Buffer> {
  yield toCsv(header, []);
  for await (const rows of parts) {
    yield csvRows(rows);
    // Rows that are in memory already would otherwise be written without a pause for other work.
    await setImmediate();
  }
}
