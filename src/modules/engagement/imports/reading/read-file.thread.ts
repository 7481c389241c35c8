import { decode } from '../../../../platform/values/decode-text.js';
import { Collector } from './collector.js';
import { readJson } from './read-json.js';
import { readSqlite } from './read-sqlite.js';
import { readTable, readToml } from './read-table.js';
import { type ReadRequest, type ReadResult, Unreadable } from './rows.js';

function read(request: ReadRequest, collector: Collector): string {
  const { file, kind } = request;
  const magic = Buffer.from(file.subarray(0, 16)).toString('latin1');
  if (magic === 'SQLite format 3\0') return readSqlite(request, collector);
  if (
    magic.startsWith('PK\x03\x04') ||
    magic.startsWith('\xd0\xcf\x11\xe0') ||
    magic.startsWith('\x1f\x8b')
  ) {
    throw new Unreadable('This is a workbook or an archive. Save it as CSV, or unpack it, first.');
  }

  const text = decode(file);
  const start = text.slice(0, 2000).trimStart();
  if (text.trim() === '') throw new Unreadable('The file is empty.');
  if (/^\[\[entries\]\]/m.test(start)) return readToml(text, collector);
  return /^(\{|\[\s*[[{\]]|\/[/*])/.test(start)
    ? readJson(text, kind, collector)
    : readTable(text, kind, collector);
}

/** Tells the format by the content alone, never by the file's name. */
export default function readFile(request: ReadRequest): ReadResult {
  try {
    const collector = new Collector(request);
    const format = read(request, collector);
    if (!collector.isEmpty) return collector.finish(format);
    return {
      unreadable: `The file lists no members with ${request.kind === 'xp' ? 'XP' : 'points'}. Is it of the other kind, or an error page?`,
    };
  } catch (error) {
    if (error instanceof Unreadable) return { unreadable: error.message };
    throw error;
  }
}
