import { StreamableFile } from '@nestjs/common';
import { type CsvCell, toCsv } from '../../../platform/index.js';

export function csvFile(name: string, header: string[], rows: CsvCell[][]): StreamableFile {
  return new StreamableFile(toCsv(header, rows), {
    type: 'text/csv; charset=utf-8',
    disposition: `attachment; filename="${name}.csv"`,
  });
}
