import pg from 'pg';
import { z } from 'zod';

// A backup is gzipped text: this header as one line of JSON, and then each table's rows in the
// text form of PostgreSQL's COPY, in the header's order, each table ending with END_OF_TABLE.
export const backupHeader = z.object({
  galvan_backup: z.literal(1),
  created_at: z.string(),
  /** The schema that the rows fit. A restore builds it, loads them, and then migrates on. */
  migrations: z.array(z.string()).min(1),
  secret_check: z.string(),
  tables: z.array(z.object({ name: z.string(), columns: z.array(z.string()) })),
  sequences: z.array(z.object({ name: z.string(), value: z.string() })),
});

export type BackupHeader = z.infer<typeof backupHeader>;

export const END_OF_TABLE = '\\.';

/** In place of a file's name: standard output for a backup, and standard input for a restore. */
export const STANDARD_STREAM = '-';

export function copyTarget({ name, columns }: BackupHeader['tables'][number]): string {
  return `${pg.escapeIdentifier(name)} (${columns.map(pg.escapeIdentifier).join(', ')})`;
}
