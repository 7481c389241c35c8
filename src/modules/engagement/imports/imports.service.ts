import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  Clock,
  defineJob,
  type GuildContext,
  Handles,
  id,
  inTransaction,
  type JobRun,
  newestFirst,
  newId,
  notFound,
  olderThan,
  OutboxService,
  Refusal,
  type Slice,
} from '../../../platform/index.js';
import { RankService } from '../../core/guilds/index.js';
import { CHUNK_ROWS } from './chunks.js';
import { assertRoomForImport, UNDER_WAY } from './import-limit.js';
import { ImportStepsService, refuseRows, SMALL_FILE_BYTES } from './import-steps.service.js';
import { FilePart, Import, type ImportStatus } from './imports.entities.js';
import { wrongImportStatus } from './imports.errors.js';
import type { FileRows, ImportKind } from './reading/rows.js';
import type { ImportOptions } from './report.js';

export const MAX_FILE_BYTES = 64 * 2 ** 20;

const step = z.object({ importId: id, isDryRun: z.boolean() });
const proceed = defineJob({
  name: 'imports.proceed',
  title: 'An import',
  payload: step,
  queue: { name: 'imports', concurrency: 1 },
  maxAttempts: 3,
});

export function isUnderWay({ status }: Import): boolean {
  return UNDER_WAY.includes(status);
}

/** An import sets each listed member's XP or balance to the file's, so a repeat doubles nothing. */
@Injectable()
export class ImportsService {
  constructor(
    private readonly steps: ImportStepsService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
    private readonly rank: RankService,
  ) {}

  async create(
    ctx: GuildContext,
    file: Buffer,
    kind: ImportKind,
    options: ImportOptions,
    isDryRun: boolean,
  ): Promise<Import> {
    const { guildId, actor } = ctx;
    if (!isDryRun) await this.assertMayWrite(ctx, kind);
    const isSmall = file.length <= SMALL_FILE_BYTES;
    const rows = isSmall ? await this.steps.parse({ file, kind, guildId }) : undefined;
    return inTransaction(ctx, async (tx) => {
      const { db } = tx;
      await assertRoomForImport(tx);
      const createdAt = this.clock.now();
      const importId = newId();
      await db.em.insert(Import, {
        guildId,
        id: importId,
        kind,
        status: 'reading',
        options,
        rowsDone: 0,
        actorType: actor.type,
        actorId: actor.id,
        createdAt,
      });

      if (rows) {
        await this.advance(tx, importId, isDryRun, () => Promise.resolve(rows));
      } else {
        for (let part = 0; part * SMALL_FILE_BYTES < file.length; part += 1) {
          const bytes = file.subarray(part * SMALL_FILE_BYTES, (part + 1) * SMALL_FILE_BYTES);
          await db.run(sql`
            insert into import_file_parts (guild_id, import_id, part, bytes, created_at)
            values (${guildId}, ${importId}, ${part}, ${bytes}, ${createdAt})`);
        }
        await this.outbox.add(tx, proceed, { importId, isDryRun });
      }
      return this.find(tx, importId);
    });
  }

  /** Applies a previewed import, without a second upload. */
  async apply(ctx: GuildContext, importId: string, skipRefused: boolean): Promise<Import> {
    const { findings, options } = await this.find(ctx, importId);
    if (findings?.refused_count && !skipRefused && !options.skip_refused)
      throw refuseRows(findings);
    return this.begin(ctx, importId, 'previewed', 'applying');
  }

  undo(ctx: GuildContext, importId: string): Promise<Import> {
    return this.begin(ctx, importId, 'applied', 'undoing');
  }

  async find({ db, guildId }: GuildContext, importId: string): Promise<Import> {
    const found = await db.em.findOne(Import, { guildId, id: importId });
    if (!found) throw notFound('There is no such import.');
    return found;
  }

  list({ db, guildId }: GuildContext, slice: Slice): Promise<Import[]> {
    return db.em.find(Import, { guildId, ...olderThan(slice) }, newestFirst(slice));
  }

  @Handles(proceed)
  async proceed(
    job: GuildContext,
    { importId, isDryRun }: z.infer<typeof step>,
    run: JobRun,
  ): Promise<void> {
    const { actorType, actorId, status, kind } = await this.find(job, importId);
    const ctx = { ...job, actor: { type: actorType, id: actorId ?? null } };
    try {
      await this.advance(ctx, importId, isDryRun, async () =>
        this.steps.parse({
          file: await this.storedFile(ctx, importId),
          kind,
          guildId: ctx.guildId,
        }),
      );
    } catch (error) {
      const isRefusal = error instanceof Refusal;
      if (!isRefusal && run.attempt < proceed.maxAttempts) throw error;
      const message = isRefusal
        ? error.message
        : "It failed on the bot's side, and changed nothing.";
      await ctx.db.em.nativeUpdate(
        Import,
        { guildId: ctx.guildId, id: importId },
        { status: status === 'undoing' ? 'applied' : 'failed', error: message },
      );
      if (!isRefusal) throw error;
    }
    await ctx.db.em.nativeDelete(FilePart, { guildId: ctx.guildId, importId });
  }

  private async assertMayWrite(ctx: GuildContext, kind: ImportKind): Promise<void> {
    const roleIds = await this.rank.earnedBy(ctx, kind);
    await this.rank.assertMayHandOut(ctx, roleIds, 'An import can give any level role.');
  }

  private begin(
    ctx: GuildContext,
    importId: string,
    from: ImportStatus,
    to: ImportStatus,
  ): Promise<Import> {
    return inTransaction(ctx, async (tx) => {
      const { status, findings, kind } = await this.find(tx, importId);
      await this.assertMayWrite(tx, kind);
      if (status === from) await assertRoomForImport(tx);
      const next = { status: to, rowsDone: 0, actorType: tx.actor.type, actorId: tx.actor.id };
      if (
        !(await tx.db.em.nativeUpdate(
          Import,
          { guildId: tx.guildId, id: importId, status: from },
          next,
        ))
      ) {
        throw wrongImportStatus(
          `Only an import that is ${from} can take that step, and this one is ${status === from ? to : status}.`,
        );
      }
      if ((findings?.rows ?? 0) > CHUNK_ROWS)
        await this.outbox.add(tx, proceed, { importId, isDryRun: false });
      else
        await this.steps.write(
          tx,
          await this.find(tx, importId),
          to === 'applying' ? 'apply' : 'undo',
        );
      return this.find(tx, importId);
    });
  }

  /** Takes an import on from whatever status it has, so a job that runs again repeats nothing. */
  private async advance(
    ctx: GuildContext,
    importId: string,
    isDryRun: boolean,
    rows: () => Promise<FileRows>,
  ): Promise<void> {
    let current = await this.find(ctx, importId);
    if (current.status === 'reading') {
      const findings = await this.steps.stage(ctx, current, await rows());
      const isRefused = !isDryRun && findings.refused_count > 0 && !current.options.skip_refused;
      const status = isDryRun || isRefused ? 'previewed' : 'applying';
      await ctx.db.em.nativeUpdate(
        Import,
        { guildId: ctx.guildId, id: importId },
        { findings, status, rowsDone: isDryRun ? findings.rows : 0 },
      );
      if (isRefused) throw refuseRows(findings);
      current = { ...current, findings, status };
    }
    if (current.status === 'applying') await this.steps.write(ctx, current, 'apply');
    if (current.status === 'undoing') await this.steps.write(ctx, current, 'undo');
  }

  /** In shared memory, so that the reading thread needs no copy. */
  private async storedFile({ db, guildId }: GuildContext, importId: string): Promise<Uint8Array> {
    const own = sql`guild_id = ${guildId} and import_id = ${importId}`;
    const { size } = await db.one(
      sql<{
        size: number;
      }>`select coalesce(sum(length(bytes)), 0)::integer as size from import_file_parts where ${own}`,
    );
    const file = new Uint8Array(new SharedArrayBuffer(size));
    for (let part = 0; part * SMALL_FILE_BYTES < size; part += 1) {
      const { bytes } = await db.one(
        sql<{ bytes: Buffer }>`select bytes from import_file_parts where ${own} and part = ${part}`,
      );
      file.set(bytes, part * SMALL_FILE_BYTES);
    }
    return file;
  }
}
