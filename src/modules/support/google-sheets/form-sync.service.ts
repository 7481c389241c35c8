import { Injectable } from '@nestjs/common';
import {
  Clock,
  type GuildContext,
  Handles,
  HOUR,
  RetryLater,
  StandingsService,
  truncate,
} from '../../../platform/index.js';
import { type CustomForm, FormsService, FormTable, SubmissionsService } from '../forms/index.js';
import { PendingRowsService, syncForms } from './pending-rows.service.js';
import { SheetConnectionsService } from './sheet-connections.service.js';
import { SpreadsheetsClient, type Tab, tabIdOf } from './google/spreadsheets.client.js';
import { placeRows } from './place-rows.js';
import { SheetConnection } from './google-sheets.entities.js';
import { googleSheetsFeature } from './google-sheets.feature.js';

/** At their longest, this many rows stay near the 2 MB that Google advises. */
const ROWS_AT_ONCE = 300;

/**
 * Writes submissions to their form's tab. A row is found by the id in its first cell, so a repeat,
 * a refill, and a sheet that someone has sorted all end with each submission there once.
 */
@Injectable()
export class FormSyncService {
  constructor(
    private readonly pendingRows: PendingRowsService,
    private readonly connections: SheetConnectionsService,
    private readonly spreadsheets: SpreadsheetsClient,
    private readonly forms: FormsService,
    private readonly submissions: SubmissionsService,
    private readonly standings: StandingsService,
    private readonly clock: Clock,
  ) {}

  @Handles(syncForms)
  async sync(ctx: GuildContext): Promise<void> {
    const formId = await this.pendingRows.nextFormId(ctx);
    if (!formId) return;
    if (!(await this.standings.of(ctx)).runs(googleSheetsFeature)) throw new RetryLater(HOUR);

    await this.connections.persist(ctx, async () => {
      const form = await this.forms.find(ctx, formId);
      if (form) await this.writeBatch(ctx, form);
      else await this.pendingRows.drop(ctx, formId);
      await this.pendingRows.hurry(ctx);
    });
  }

  private async writeBatch(ctx: GuildContext, form: CustomForm): Promise<void> {
    const { spreadsheetId, tabs } = await this.connections.open(ctx);
    const { tab, shownIds } = await this.tabOf(ctx, spreadsheetId, tabs, form);
    // The order matters: the form is read last, so it has a column for every answer.
    const pending = await this.pendingRows.rowsOf(ctx, form.id, ROWS_AT_ONCE);
    const rowIds = pending.map(({ rowId }) => rowId);
    const found = await this.submissions.named(
      ctx,
      { formId: form.id, id: rowIds },
      { limit: ROWS_AT_ONCE },
    );
    const table = new FormTable((await this.forms.find(ctx, form.id)) ?? form);

    const cells = new Map(found.map((submission) => [submission.id, table.row(submission)]));
    // Answers that came after a disconnect must not reach the old spreadsheet.
    if ((await this.connections.find(ctx))?.spreadsheetId !== spreadsheetId) return;
    await this.spreadsheets.write(
      ctx,
      spreadsheetId,
      tab,
      placeRows(table.header, shownIds, rowIds, cells),
    );
    await this.pendingRows.written(ctx, pending);
    await ctx.db.em.nativeUpdate(
      SheetConnection,
      { guildId: ctx.guildId, spreadsheetId },
      { syncedAt: this.clock.now() },
    );
  }

  /** A tab that someone has deleted is made again, and filled from the start. */
  private async tabOf(
    ctx: GuildContext,
    spreadsheetId: string,
    tabs: readonly Tab[],
    form: CustomForm,
  ): Promise<{ tab: Tab; shownIds: string[] }> {
    const tabId = tabIdOf(form.id);
    const tab = tabs.find((one) => one.id === tabId);
    if (tab) return { tab, shownIds: await this.spreadsheets.firstColumn(ctx, spreadsheetId, tab) };

    await this.pendingRows.noteAll(ctx, form.id);
    const title = `${truncate(form.title, 70)} (${form.id})`;
    const columns = new FormTable(form).header.length;
    return {
      tab: await this.spreadsheets.addTab(ctx, spreadsheetId, tabId, title, columns),
      shownIds: [],
    };
  }
}
