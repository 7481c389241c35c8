import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  AuditTrailService,
  Clock,
  defineJob,
  EventsService,
  type GuildContext,
  Handles,
  id,
  inTransaction,
  type JobRun,
  newId,
  OutboxService,
} from '../../../platform/index.js';
import {
  HISTORY_COLUMNS,
  historyRow,
  VoucherHistoryService,
} from '../../economy/vouchers/index.js';
import { SHEETS_QUEUE } from './pending-rows.service.js';
import { SheetConnectionsService, tabTime } from './sheet-connections.service.js';
import { SpreadsheetsClient, tabIdOf } from './google/spreadsheets.client.js';
import { sheetExported } from './http/google-sheets.schemas.js';

const ROWS_AT_ONCE = 2000;

const progress = z.object({
  /** Names the tab. Purchases after it are left out. */
  exportId: id,
  spreadsheetId: z.string(),
  title: z.string(),
  before: id,
  written: z.int(),
});
type Progress = z.infer<typeof progress>;

const exportPage = defineJob({
  name: 'sheets.export_vouchers',
  title: 'Exporting to Google Sheets',
  payload: progress,
  queue: SHEETS_QUEUE,
});

/** Writes the purchase history to a new tab, a page for each job. */
@Injectable()
export class VoucherExportService {
  constructor(
    private readonly connections: SheetConnectionsService,
    private readonly spreadsheets: SpreadsheetsClient,
    private readonly history: VoucherHistoryService,
    private readonly outbox: OutboxService,
    private readonly events: EventsService,
    private readonly audit: AuditTrailService,
    private readonly clock: Clock,
  ) {}

  async begin(ctx: GuildContext): Promise<{ url: string; tab: string; rows: number }> {
    const { spreadsheetId, url } = await this.connections.open(ctx);
    const exportId = newId();
    const title = `Vouchers ${tabTime(this.clock.now())} (${exportId.slice(-4)})`;
    return inTransaction(ctx, async (tx) => {
      const rows = await this.history.count(tx);
      await this.outbox.add(tx, exportPage, {
        exportId,
        spreadsheetId,
        title,
        before: exportId,
        written: 0,
      });
      await this.audit.record(tx, 'voucher.history_exported', {
        count: rows,
        spreadsheet_id: spreadsheetId,
      });
      return { url, tab: title, rows };
    });
  }

  @Handles(exportPage)
  async exportPage(ctx: GuildContext, job: Progress, run: JobRun): Promise<void> {
    // The codes must not go to a spreadsheet that the guild has since given up.
    if ((await this.connections.find(ctx))?.spreadsheetId !== job.spreadsheetId) return;
    await this.connections.persist(ctx, async () => {
      const sales = await this.history.page(ctx, { limit: ROWS_AT_ONCE, before: job.before });
      await this.write(ctx, job, sales.map(historyRow));
      const written = job.written + sales.length;
      const last = sales.length === ROWS_AT_ONCE ? sales.at(-1) : undefined;
      await inTransaction(ctx, async (tx) => {
        if (!(await this.outbox.finishNow(tx, run))) return;
        if (last) await this.outbox.add(tx, exportPage, { ...job, before: last.id, written });
        else
          await this.events.publish(tx, sheetExported, {
            spreadsheet_id: job.spreadsheetId,
            tab: job.title,
            rows: written,
          });
      });
    });
  }

  private async write(
    ctx: GuildContext,
    { exportId, spreadsheetId, title, written }: Progress,
    page: string[][],
  ): Promise<void> {
    const tabId = tabIdOf(exportId);
    const { tabs } = await this.spreadsheets.open(ctx, spreadsheetId);
    const tab =
      tabs.find((one) => one.id === tabId) ??
      (await this.spreadsheets.addTab(ctx, spreadsheetId, tabId, title, HISTORY_COLUMNS.length));
    const rows = new Map<number, readonly string[]>(
      page.map((cells, index) => [written + index + 2, cells]),
    );
    await this.spreadsheets.write(ctx, spreadsheetId, tab, rows.set(1, HISTORY_COLUMNS));
  }
}
