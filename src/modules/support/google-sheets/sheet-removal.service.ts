import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  Clock,
  defineJob,
  Every,
  FaultsService,
  type GuildContext,
  guildErasing,
  Handles,
  inTransaction,
  isRefusal,
  MINUTE,
  On,
  onBehalfOf,
  OutboxService,
  type SystemContext,
} from '../../../platform/index.js';
import { SHEETS_QUEUE } from './pending-rows.service.js';
import { DriveFilesClient } from './google/drive-files.client.js';
import { GoogleAuthClient } from './google/google-auth.client.js';
import { RetiredSheet, SheetConnection } from './google-sheets.entities.js';
import { googleQuota, googleUnavailable } from './google-sheets.errors.js';

/** In place of an id: whatever else the shared drive holds for the guild, such as after a lost answer. */
const ALL_OTHERS = '*';
const GUILDS_AT_ONCE = 50;

const removeRetired = defineJob({
  name: 'sheets.remove_retired',
  title: 'Removing a spreadsheet',
  payload: z.object({}),
  queue: SHEETS_QUEUE,
});

/** Takes the spreadsheets that the bot made out of use, and then out of the shared drive. */
@Injectable()
export class SheetRemovalService {
  constructor(
    private readonly google: GoogleAuthClient,
    private readonly files: DriveFilesClient,
    private readonly outbox: OutboxService,
    private readonly faults: FaultsService,
    private readonly clock: Clock,
  ) {}

  /** A guild's own spreadsheet is left as it is. */
  async retire(tx: GuildContext, { spreadsheetId, isManaged }: SheetConnection): Promise<void> {
    if (!isManaged) return;
    await this.note(tx, spreadsheetId);
    await this.outbox.add(tx, removeRetired, {}, { key: '' });
  }

  /** The erasure deletes the guild's jobs, so these rows are left to the sweep. */
  @On(guildErasing)
  async retireAll(tx: GuildContext): Promise<void> {
    await tx.db.lock(`sheets:${tx.guildId}`);
    const connection = await tx.db.em.findOne(SheetConnection, { guildId: tx.guildId });
    if (connection?.isManaged) await this.note(tx, connection.spreadsheetId);
    if (this.google.sharedDriveId) await this.note(tx, ALL_OTHERS);
  }

  /** The spreadsheets that the guild must never be connected to again. */
  async idsOf(ctx: GuildContext): Promise<string[]> {
    const { db, guildId } = ctx;
    const search = { guildId, spreadsheetId: ALL_OTHERS, removedAt: null };
    const driveId = this.google.sharedDriveId;
    if (driveId && (await db.em.count(RetiredSheet, search)) > 0) {
      const found = await this.files.madeFor(guildId, driveId);
      await inTransaction(ctx, async (tx) => {
        // Whoever was first may have made a new spreadsheet since, which this search must not retire.
        if ((await tx.db.em.nativeDelete(RetiredSheet, search)) === 0) return;
        for (const spreadsheetId of found) await this.note(tx, spreadsheetId);
      });
    }
    const retired = await db.em.find(RetiredSheet, { guildId });
    return retired.map(({ spreadsheetId }) => spreadsheetId);
  }

  async isRetired({ db, guildId }: GuildContext, spreadsheetId: string): Promise<boolean> {
    return (await db.em.count(RetiredSheet, { guildId, spreadsheetId })) > 0;
  }

  /** The first try, at once. The sweep makes the others. */
  @Handles(removeRetired)
  async removeNow(ctx: GuildContext): Promise<void> {
    await this.tryToRemove(ctx, false);
  }

  @Every(MINUTE, 'sheets.sweep_retired')
  async sweep(ctx: SystemContext): Promise<void> {
    if (!this.google.sharedDriveId) return;
    // At random, so that spreadsheets which Google always refuses hold up no others.
    const due = await ctx.db.rows(sql<{ guildId: string }>`
      select guild_id from retired_sheets where removed_at is null
      group by guild_id order by random() limit ${GUILDS_AT_ONCE}`);
    for (const { guildId } of due)
      if ((await this.tryToRemove(onBehalfOf(ctx, guildId), true)) === 'google_away') return;
  }

  private async tryToRemove(
    ctx: GuildContext,
    searches: boolean,
  ): Promise<'tried' | 'google_away'> {
    const { db, guildId } = ctx;
    try {
      if (searches) await this.idsOf(ctx);
      for (const { spreadsheetId } of await db.em.find(RetiredSheet, {
        guildId,
        removedAt: null,
      })) {
        if (spreadsheetId === ALL_OTHERS) continue;
        const isInUse = (await db.em.count(SheetConnection, { spreadsheetId })) > 0;
        if (!isInUse) await this.files.remove(spreadsheetId);
        const removedAt = this.clock.now();
        await db.em.nativeUpdate(RetiredSheet, { guildId, spreadsheetId }, { removedAt });
      }
    } catch (error) {
      if (isRefusal(error, googleUnavailable) || isRefusal(error, googleQuota))
        return 'google_away';
      this.faults.report(error, 'removing a spreadsheet', { guildId });
    }
    return 'tried';
  }

  private async note({ db, guildId }: GuildContext, spreadsheetId: string): Promise<void> {
    await db.run(sql`
      insert into retired_sheets (guild_id, spreadsheet_id) values (${guildId}, ${spreadsheetId})
      on conflict do nothing`);
  }
}
