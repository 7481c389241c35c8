import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  AuditTrailService,
  Clock,
  failureCode,
  type GuildContext,
  inTransaction,
  isParentGone,
  MINUTE,
  notFound,
  plural,
  ScopesService,
  SECOND,
  SettingsService,
  Thread,
  toDecimal,
} from '../../../platform/index.js';
import { curveOf, levelingFeature } from '../leveling/index.js';
import { CHUNK_ROWS, stageChunk } from './chunks.js';
import { Chunk, Import } from './imports.entities.js';
import { rowsRefused, unreadableFile, wrongImportStatus } from './imports.errors.js';
import { matchLevels } from './level-match.js';
import type { FileRows, ReadRequest, ReadResult, RefusedRow } from './reading/rows.js';
import type { Findings } from './report.js';
import { type Writer } from './writer.js';
import { XpWriterService } from './xp-writer.service.js';
import { PointsWriterService } from './points-writer.service.js';

const IMPORT_LOCK = 7_426_008;

/** A file up to this size is done while the caller waits. A larger one goes to a worker. */
export const SMALL_FILE_BYTES = 2 ** 20;

function reader(timeoutMs: number, heapMegabytes: number): Thread<ReadRequest, ReadResult> {
  const limits = { timeoutMs, heapMegabytes, idleMs: 50 };
  return new Thread('modules/engagement/imports/reading/read-file.thread.js', limits);
}

/** Two threads, so that a caller who waits is never behind another server's large file. */
const readers = { small: reader(30 * SECOND, 128), large: reader(3 * MINUTE, 400) };

export function refuseRows({
  refused,
  refused_count: count,
}: Pick<Findings, 'refused' | 'refused_count'>): Error {
  const lines = refused.slice(0, 3).map(({ line, cause }: RefusedRow) => `Line ${line}: ${cause}.`);
  return rowsRefused(
    `Nothing was imported, because of ${plural(count, 'refused row')}. ${lines.join(' ')}`,
    { refused, refused_count: count },
  );
}

/** The three long steps of an import: reading, applying and undoing. */
@Injectable()
export class ImportStepsService {
  constructor(
    private readonly xp: XpWriterService,
    private readonly points: PointsWriterService,
    private readonly settings: SettingsService,
    private readonly scopes: ScopesService,
    private readonly audit: AuditTrailService,
    private readonly clock: Clock,
  ) {}

  /** Stages the file's rows, and changes nothing else. */
  async stage(ctx: GuildContext, { id, kind, options }: Import, rows: FileRows): Promise<Findings> {
    const refusals = { refused: [...rows.refused], refused_count: rows.refusedCount };
    const count = rows.userIds.length;
    if (count === 0) throw refuseRows(refusals);
    const match =
      kind === 'xp'
        ? matchLevels(rows, curveOf(await this.settings.get(ctx, levelingFeature)), options)
        : undefined;

    let [changed, before, after] = [0, 0n, 0n];
    for (let part = 0; part * CHUNK_ROWS < count; part += 1) {
      const comparison = await stageChunk(ctx, id, kind, rows, part, this.clock.now()).catch(
        (error: unknown) => {
          if (!isParentGone(error)) throw error;
          throw notFound('There is no such import.');
        },
      );
      changed += comparison.changed;
      before += comparison.before;
      after += comparison.after;
      await this.showProgress(ctx, id, part, count);
    }
    const total = kind === 'xp' ? String : toDecimal;
    return {
      format: rows.format,
      rows: count,
      changed,
      unchanged: count - changed,
      total_before: total(before),
      total_after: total(after),
      level_changes: match?.levelChanges ?? null,
      matching_curve: match?.matchingCurve ?? null,
      ...refusals,
    };
  }

  /** All or nothing, and once: the status changes in the same transaction. */
  write(
    ctx: GuildContext,
    { id, kind, findings }: Import,
    action: 'apply' | 'undo',
  ): Promise<void> {
    const writer: Writer = kind === 'xp' ? this.xp : this.points;
    const rows = findings?.rows ?? 0;
    return inTransaction(ctx, async (tx) => {
      const own = { guildId: tx.guildId, id };
      await tx.db.run(sql`select pg_advisory_xact_lock(${IMPORT_LOCK}, hashtext(${tx.guildId}))`);
      if (
        (await tx.db.em.count(Import, {
          ...own,
          status: action === 'apply' ? 'applying' : 'undoing',
        })) === 0
      )
        return;
      const parts = await tx.db.em.count(Chunk, { guildId: tx.guildId, importId: id });
      if (parts * CHUNK_ROWS < rows)
        throw wrongImportStatus('Its rows are no longer kept. Upload the file again.');

      await writer.begin?.(tx);
      for (let part = 0; part < parts; part += 1) {
        await writer[action](tx, id, part);
        await this.showProgress(ctx, id, part, rows);
      }
      await writer.end?.(tx);
      const status = action === 'apply' ? 'applied' : 'undone';
      await tx.db.em.nativeUpdate(Import, own, { status, rowsDone: rows, error: null });
      await this.audit.record(tx, `import.${status}`, { import_id: id, kind, rows });
    });
  }

  /** Waits for a thread, so call it outside any transaction. */
  async parse(request: ReadRequest): Promise<FileRows> {
    const thread = request.file.length <= SMALL_FILE_BYTES ? readers.small : readers.large;
    const result = await thread.runFor(request.guildId, request).catch((error: unknown) => {
      const isTooMuch =
        failureCode(error) === 'ERR_WORKER_OUT_OF_MEMORY' ||
        (error instanceof Error && error.name === 'AbortError');
      if (isTooMuch)
        return {
          unreadable:
            'Reading the file takes too much time or memory. Split it, or save it as a CSV of ids and amounts.',
        };
      throw error;
    });
    if ('unreadable' in result) throw unreadableFile(result.unreadable);
    return result;
  }

  /** On a connection of its own, so that it shows before the step commits. Only jobs report it. */
  private async showProgress(
    { db, guildId }: GuildContext,
    id: string,
    part: number,
    rows: number,
  ): Promise<void> {
    if (db.isInTransaction) return;
    await this.scopes
      .guild(guildId)
      .db.em.nativeUpdate(
        Import,
        { guildId, id },
        { rowsDone: Math.min(rows, (part + 1) * CHUNK_ROWS) },
      );
  }
}
