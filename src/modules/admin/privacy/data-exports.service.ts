import type { Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { Injectable } from '@nestjs/common';
import { type RawBuilder, sql } from 'kysely';
import {
  AuditTrailService,
  CatalogService,
  Clock,
  GUILD_LIMITS,
  type GuildContext,
  inTransaction,
  type TableData,
  UsedLimit,
  UsedLimitsService,
} from '../../../platform/index.js';
import { downloads } from './download-limit.js';
import { TemporaryFile } from './temporary-file.js';

const ROWS_AT_ONCE = 2000;

/** A 64-bit number is written as a string, which no JSON reader rounds. */
const AS_TEXT: Readonly<Record<string, string>> = {
  int8: '::text',
  _int8: '::text[]',
  numeric: '::text',
};

interface Column {
  readonly tableName: string;
  readonly name: string;
  readonly type: string;
}

/** A row, or, without `json`, the start of a table. */
interface Line {
  readonly tableName: string;
  readonly json: string | null;
}

/** Writes what the modules have declared as one JSON document: `{ ..., tables: { name: rows } }`. */
@Injectable()
export class DataExportsService {
  constructor(
    private readonly catalog: CatalogService,
    private readonly audit: AuditTrailService,
    private readonly clock: Clock,
    private readonly usedLimits: UsedLimitsService,
  ) {}

  member(ctx: GuildContext, userId: string): Promise<string> {
    return GUILD_LIMITS.exports.run(ctx.guildId, () =>
      inTransaction(ctx, (tx) => text(this.document(tx, userId))),
    );
  }

  /** The gzipped export in memory, or nothing if it is larger than `maxBytes`. */
  async guild(ctx: GuildContext, maxBytes = Infinity): Promise<Buffer | undefined> {
    const file = await this.gzipped(ctx);
    try {
      return file.size > maxBytes ? undefined : await buffer(file.parts());
    } finally {
      await file.close();
    }
  }

  /** The gzipped export, of any size. Its file stays open until the stream closes. */
  async download(ctx: GuildContext): Promise<{ stream: Readable; length: number }> {
    const file = await this.gzipped(ctx);
    try {
      const stream = downloads.stream(ctx.guildId, file.parts());
      return { stream: stream.once('close', () => void file.close()), length: file.size };
    } catch (error) {
      await file.close();
      throw error;
    }
  }

  /** The rows go to disk as they are, so the connection is free before compression begins. */
  private gzipped(ctx: GuildContext): Promise<TemporaryFile> {
    return GUILD_LIMITS.exports.run(ctx.guildId, async () => {
      const plain = await TemporaryFile.filledBy((file) =>
        inTransaction(ctx, async (tx) => {
          await this.audit.record(tx, 'guild.exported', {});
          await file.append(this.document(tx));
        }),
      );
      try {
        return await TemporaryFile.filledBy((file) =>
          pipeline(plain.parts(), createGzip(), (parts: AsyncIterable<Buffer>) =>
            file.append(parts),
          ),
        );
      } finally {
        await plain.close();
      }
    });
  }

  private async *document(tx: GuildContext, userId?: string): AsyncGenerator<string> {
    const { db, guildId } = tx;
    // One cursor over every table sees one moment, so an exported ledger balances.
    await db.run(sql`declare export no scroll cursor for ${await this.lines(tx, userId)}`);
    const head = { guild_id: guildId, user_id: userId, exported_at: this.clock.now() };
    yield `${JSON.stringify(head).slice(0, -1)},"tables":{`;

    let previous: Line | undefined;
    for (;;) {
      const lines = await db.rows(sql<Line>`fetch ${sql.lit(ROWS_AT_ONCE)} from export`);
      if (lines.length === 0) break;
      let chunk = '';
      for (const line of lines) {
        if (line.json === null) chunk += `${previous ? '],' : ''}\n"${line.tableName}":[`;
        else chunk += `${previous?.json ? ',' : ''}\n  ${line.json}`;
        previous = line;
      }
      yield chunk;
    }
    await db.run(sql`close export`);
    yield ']\n}}\n';
  }

  private async lines(tx: GuildContext, userId: string | undefined): Promise<RawBuilder<unknown>> {
    const columns = await tx.db.rows(sql<Column>`
      select table_name, column_name as name, udt_name as type from information_schema.columns
      where table_schema = current_schema() order by ordinal_position`);
    const byTable = Map.groupBy(columns, ({ tableName }) => tableName);

    // No declaration can find these rows, since that takes the installation's secret.
    const byHash = {
      rows: (id: string) => sql`member_hash = ${this.usedLimits.hashOf(tx.guildId, id)}`,
    };
    const selections = this.catalog.tables
      .toSorted((a, b) => a.table.localeCompare(b.table))
      .map((data) => (data.table === UsedLimit.meta.tableName ? { ...data, member: byHash } : data))
      .flatMap((data) => selection(data, byTable.get(data.table) ?? [], tx.guildId, userId) ?? []);
    return sql.join(selections, sql` union all `);
  }
}

function selection(
  { table, secret = [], member }: TableData,
  columns: readonly Column[],
  guildId: string,
  userId: string | undefined,
): RawBuilder<unknown> | undefined {
  const wanted = userId ? member?.rows(userId) : sql`true`;
  if (secret === 'all' || !wanted) return undefined;

  const hidden = ['guild_id', ...secret, ...((userId && member?.aboutOthers) || [])];
  const shown = columns
    .filter(({ name }) => !hidden.includes(name))
    .map(({ name, type }) => sql`${sql.id(name)}${sql.raw(AS_TEXT[type] ?? '')}`);
  return sql`
    select ${sql.lit(table)} as table_name, null as json
    union all
    select ${sql.lit(table)}, row_to_json(exported)::text from (
      select ${sql.join(shown)} from ${sql.id(table)} where guild_id = ${guildId} and (${wanted})
    ) as exported`;
}
