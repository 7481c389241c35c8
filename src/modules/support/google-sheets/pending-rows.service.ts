import { Injectable } from '@nestjs/common';
import { type RawBuilder, sql } from 'kysely';
import { z } from 'zod';
import {
  Clock,
  defineJob,
  type GuildContext,
  idArray,
  newId,
  On,
  OutboxService,
  SECOND,
} from '../../../platform/index.js';
import { formChanged, FORMS, SUBMISSIONS } from '../forms/index.js';
import { GoogleAuthClient } from './google/google-auth.client.js';
import { PendingRow, SheetConnection } from './google-sheets.entities.js';

/** Submissions that arrive within this time go in one write. */
const GATHERING_MS = 2 * SECOND;

/** Google can be slow, so it has workers of its own. */
export const SHEETS_QUEUE = { name: 'sheets', concurrency: 2 };

export const syncForms = defineJob({
  name: 'sheets.sync',
  title: 'Writing to Google Sheets',
  payload: z.object({}),
  queue: SHEETS_QUEUE,
});

/** The rows that wait to be written. They are noted in the transaction that changes them. */
@Injectable()
export class PendingRowsService {
  constructor(
    private readonly google: GoogleAuthClient,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  @On(formChanged)
  async note(tx: GuildContext, formId: string, submissionIds: readonly string[]): Promise<void> {
    if (
      !this.google.sharedDriveId &&
      (await tx.db.em.count(SheetConnection, { guildId: tx.guildId })) === 0
    )
      return;
    await this.insert(
      tx,
      sql`select ${formId}::bigint, unnest(${idArray(submissionIds.length > 0 ? submissionIds : [formId])})`,
    );
    await this.outbox.add(
      tx,
      syncForms,
      {},
      { key: '', keepWaiting: true, dueAt: this.clock.after(GATHERING_MS) },
    );
  }

  /** Every row of one form, or of all. */
  noteAll(ctx: GuildContext, formId?: string): Promise<void> {
    return this.insert(
      ctx,
      sql`
        select form_id, id from (
          select guild_id, form_id, id from ${SUBMISSIONS} submissions union all select guild_id, id, id from ${FORMS} forms) known
        where guild_id = ${ctx.guildId} ${formId ? sql`and form_id = ${formId}` : sql``}`,
    );
  }

  /** Also cuts short the wait after a failure. */
  hurry(ctx: GuildContext): Promise<void> {
    return this.outbox.add(ctx, syncForms, {}, { key: '' });
  }

  /** The form whose change has waited longest. */
  async nextFormId({ db, guildId }: GuildContext): Promise<string | undefined> {
    return (await db.em.findOne(PendingRow, { guildId }, { orderBy: { revision: 'asc' } }))?.formId;
  }

  rowsOf({ db, guildId }: GuildContext, formId: string, limit: number): Promise<PendingRow[]> {
    return db.em.find(PendingRow, { guildId, formId }, { orderBy: { rowId: 'asc' }, limit });
  }

  async written({ db, guildId }: GuildContext, rows: readonly PendingRow[]): Promise<void> {
    await db.run(sql`
      delete from sheet_pending_rows
      where guild_id = ${guildId} and (row_id, revision) in (
        select * from unnest(${idArray(rows.map(({ rowId }) => rowId))}, ${idArray(rows.map(({ revision }) => revision))}))`);
  }

  async drop({ db, guildId }: GuildContext, formId?: string): Promise<void> {
    await db.em.nativeDelete(PendingRow, { guildId, ...(formId && { formId }) });
  }

  async count({ db, guildId }: GuildContext): Promise<number> {
    const { count } = await db.one(sql<{ count: number }>`
      select count(*)::integer from sheet_pending_rows where guild_id = ${guildId} and row_id <> form_id`);
    return count;
  }

  private async insert(
    { db, guildId }: GuildContext,
    formAndRowIds: RawBuilder<unknown>,
  ): Promise<void> {
    await db.run(sql`
      insert into sheet_pending_rows (guild_id, revision, form_id, row_id)
      select ${guildId}::bigint, ${newId()}::bigint, changed.* from (${formAndRowIds}) changed
      on conflict (guild_id, form_id, row_id) do update set revision = excluded.revision`);
  }
}
