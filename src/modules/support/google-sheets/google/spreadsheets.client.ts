import { hash } from 'node:crypto';
import type { sheets_v4 } from '@googleapis/sheets';
import { Injectable } from '@nestjs/common';
import type { GuildContext } from '../../../../platform/index.js';
import { DriveFilesClient } from './drive-files.client.js';
import { CALL_OPTIONS, type Client, GoogleAuthClient } from './google-auth.client.js';
import { type CallKind, GoogleQuotaService } from './google-quota.service.js';

const SPARE_ROWS = 500;

export interface Tab {
  readonly id: number;
  readonly title: string;
  readonly rows: number;
  readonly columns: number;
}

/** Cells by their row's number, which starts at 1. */
export type Rows = ReadonlyMap<number, readonly string[]>;

/** The bot picks its tabs' ids, so it finds one again after a rename or a lost answer. */
export function tabIdOf(subjectId: string): number {
  return Number.parseInt(hash('sha256', subjectId).slice(0, 8), 16) >>> 1;
}

function rangeOf({ title }: Tab, cells: string): string {
  return `'${title.replaceAll("'", "''")}'!${cells}`;
}

/** The calls that Galvan makes to Sheets and Drive, each counted against the quota. */
@Injectable()
export class SpreadsheetsClient {
  constructor(
    private readonly google: GoogleAuthClient,
    private readonly files: DriveFilesClient,
    private readonly quota: GoogleQuotaService,
  ) {}

  async open(ctx: GuildContext, spreadsheetId: string): Promise<{ url: string; tabs: Tab[] }> {
    const fields = 'spreadsheetUrl,sheets.properties';
    const { data } = await this.counted(ctx, 'reads', (sheets) =>
      sheets.get({ spreadsheetId, fields }),
    );
    const tabs = (data.sheets ?? []).map(({ properties }) => ({
      id: properties?.sheetId ?? 0,
      title: properties?.title ?? '',
      rows: properties?.gridProperties?.rowCount ?? 0,
      columns: properties?.gridProperties?.columnCount ?? 0,
    }));
    return { url: data.spreadsheetUrl ?? '', tabs };
  }

  async addTab(
    ctx: GuildContext,
    spreadsheetId: string,
    sheetId: number,
    title: string,
    columns: number,
  ): Promise<Tab> {
    const gridProperties = { rowCount: SPARE_ROWS, columnCount: columns, frozenRowCount: 1 };
    await this.change(ctx, spreadsheetId, [
      { addSheet: { properties: { sheetId, title, gridProperties } } },
    ]);
    return { id: sheetId, title, rows: SPARE_ROWS, columns };
  }

  renameTab(
    ctx: GuildContext,
    spreadsheetId: string,
    sheetId: number,
    title: string,
  ): Promise<void> {
    return this.change(ctx, spreadsheetId, [
      { updateSheetProperties: { properties: { sheetId, title }, fields: 'title' } },
    ]);
  }

  /** From row 1 to the last that has a value there. */
  async firstColumn(ctx: GuildContext, spreadsheetId: string, tab: Tab): Promise<string[]> {
    const { data } = await this.counted(ctx, 'reads', (sheets) =>
      sheets.values.get({ spreadsheetId, range: rangeOf(tab, 'A:A') }),
    );
    return (data.values ?? []).map((cells) => String(cells[0] ?? ''));
  }

  /** `RAW` keeps ids whole and formulas inert. Naming each row makes a repeat harmless, as an append is not. */
  async write(ctx: GuildContext, spreadsheetId: string, tab: Tab, rows: Rows): Promise<void> {
    if (rows.size === 0) return;
    const short = {
      ROWS: Math.max(...rows.keys()) - tab.rows,
      COLUMNS: Math.max(...rows.values().map(({ length }) => length)) - tab.columns,
    };
    const growth = Object.entries(short)
      .filter(([, length]) => length > 0)
      .map(([dimension, length]) => ({
        appendDimension: {
          sheetId: tab.id,
          dimension,
          length: length + (dimension === 'ROWS' ? SPARE_ROWS : 0),
        },
      }));
    if (growth.length > 0) await this.change(ctx, spreadsheetId, growth);

    const data = [...rows].map(([number, cells]) => ({
      range: rangeOf(tab, `A${number}`),
      values: [[...cells]],
    }));
    await this.counted(ctx, 'writes', (sheets) =>
      sheets.values.batchUpdate({ spreadsheetId, requestBody: { valueInputOption: 'RAW', data } }),
    );
  }

  /** The guild's spreadsheet in the shared drive, made now unless an earlier attempt made it. */
  async inSharedDrive(
    { guildId }: GuildContext,
    driveId: string,
    name: string,
    retiredIds: readonly string[],
  ): Promise<string> {
    const made = await this.files.madeFor(guildId, driveId);
    const found = made.find((id) => !retiredIds.includes(id));
    if (found) return found;

    const request = { ...CALL_OPTIONS, url: this.google.filesUrl };
    return this.google.call(async ({ jwt }) => {
      const data = {
        name,
        mimeType: 'application/vnd.google-apps.spreadsheet',
        parents: [driveId],
        appProperties: { guild_id: guildId },
      };
      return (
        await jwt.request<{ id: string }>({
          ...request,
          method: 'POST',
          params: { supportsAllDrives: true },
          data,
        })
      ).data.id;
    });
  }

  async share(ctx: GuildContext, spreadsheetId: string, emailAddress: string): Promise<void> {
    await this.quota.take(ctx, 'writes');
    await this.google.call(({ jwt }) =>
      jwt.request({
        ...CALL_OPTIONS,
        method: 'POST',
        url: `${this.google.filesUrl}/${spreadsheetId}/permissions`,
        params: { supportsAllDrives: true, sendNotificationEmail: false },
        data: { type: 'user', role: 'writer', emailAddress },
      }),
    );
  }

  private async change(
    ctx: GuildContext,
    spreadsheetId: string,
    requests: sheets_v4.Schema$Request[],
  ): Promise<void> {
    await this.counted(ctx, 'writes', (sheets) =>
      sheets.batchUpdate({ spreadsheetId, requestBody: { requests } }),
    );
  }

  private counted<T>(
    ctx: GuildContext,
    kind: CallKind,
    work: (sheets: Client['sheets']) => Promise<T>,
  ): Promise<T> {
    return this.google.call(async ({ sheets }) => {
      await this.quota.take(ctx, kind);
      return work(sheets);
    });
  }
}
