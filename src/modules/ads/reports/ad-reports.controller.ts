import { Controller, Get, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  ACCOUNT_LIMITS,
  Ctx,
  defineRefusal,
  formatCount,
  id,
  listOf,
  Operation,
  pageByPosition,
  pageQuery,
  type SystemContext,
} from '../../../platform/index.js';
import { ADVERTISER, AdvertiserId, PUBLISHER, PublisherId } from '../accounts/account-routes.js';
import type { Side } from '../charging/ad-ledger.service.js';
import { csvFile } from './csv-file.js';
import { COLUMN_OF, AdReportsService } from './ad-reports.service.js';

const reportTooLarge = defineRefusal(
  'report_too_large',
  'unprocessable',
  'The report is too large',
);

const MAX_FILE_ROWS = 100_000;
const ROWS_A_PART = 2000;
const FIGURES = ['views', 'clicks', 'billed_events', 'amount_micros'] as const;

const fileQuery = z.object({
  group_by: z
    .string()
    .max(50)
    .default('day')
    .transform((list) => [...new Set(list.split(','))])
    .pipe(z.array(z.enum(['day', 'campaign', 'bot'], 'must be day, campaign or bot')))
    .meta({ description: 'Any of `day`, `campaign` and `bot`, with commas between them.' }),
  from: z.iso.date().optional().meta({ description: 'By default, the report covers 30 days.' }),
  to: z.iso.date().optional().meta({ description: 'Included. By default today, in UTC.' }),
});
const listQuery = pageQuery.extend(fileQuery.shape);
type FileQuery = z.infer<typeof fileQuery>;
type ListQuery = z.infer<typeof listQuery>;

const reportRow = z.object({
  day: z.iso.date().optional(),
  campaign_id: id.optional(),
  bot_id: z.string().optional(),
  views: z.int(),
  clicks: z.int(),
  billed_events: z.int(),
  amount_micros: z.int().meta({ description: 'Spent by an advertiser, or earned by a publisher.' }),
});
const asJson = { access: 'account', reply: listOf('AdReportRow', reportRow) } as const;
const asCsv = { access: 'account', produces: 'text/csv', refusals: [reportTooLarge] } as const;

@Controller()
export class AdReportsController {
  constructor(private readonly reports: AdReportsService) {}

  @Get(`${ADVERTISER}/report`)
  @Operation({ ...asJson, id: 'getAdvertiserReport', summary: "Sum up an advertiser's spending" })
  spending(
    @Ctx() ctx: SystemContext,
    @AdvertiserId() accountId: string,
    @Query({ schema: listQuery }) query: ListQuery,
  ) {
    return this.page(ctx, 'advertiser', accountId, query);
  }

  @Get(`${ADVERTISER}/report.csv`)
  @Operation({ ...asCsv, id: 'exportAdvertiserReport', summary: "Export an advertiser's spending" })
  spendingFile(
    @Ctx() ctx: SystemContext,
    @AdvertiserId() accountId: string,
    @Query({ schema: fileQuery }) query: FileQuery,
  ) {
    return this.file(ctx, 'advertiser', accountId, query);
  }

  @Get(`${PUBLISHER}/report`)
  @Operation({ ...asJson, id: 'getPublisherReport', summary: "Sum up a publisher's earnings" })
  earnings(
    @Ctx() ctx: SystemContext,
    @PublisherId() accountId: string,
    @Query({ schema: listQuery }) query: ListQuery,
  ) {
    return this.page(ctx, 'publisher', accountId, query);
  }

  @Get(`${PUBLISHER}/report.csv`)
  @Operation({ ...asCsv, id: 'exportPublisherReport', summary: "Export a publisher's earnings" })
  earningsFile(
    @Ctx() ctx: SystemContext,
    @PublisherId() accountId: string,
    @Query({ schema: fileQuery }) query: FileQuery,
  ) {
    return this.file(ctx, 'publisher', accountId, query);
  }

  private page(ctx: SystemContext, side: Side, accountId: string, query: ListQuery) {
    const request = { ...query, side, accountId, groupBy: query.group_by };
    return pageByPosition(
      query,
      (slice) =>
        ACCOUNT_LIMITS.reports.run(accountId, () => this.reports.rows(ctx, request, slice)),
      (row) => row,
    );
  }

  private async file(ctx: SystemContext, side: Side, accountId: string, query: FileQuery) {
    const request = { ...query, side, accountId, groupBy: query.group_by };
    const rows = await ACCOUNT_LIMITS.reports.run(accountId, () =>
      this.reports.rows(ctx, request, { limit: MAX_FILE_ROWS + 1 }),
    );
    if (rows.length > MAX_FILE_ROWS) {
      throw reportTooLarge(`A file holds ${formatCount(MAX_FILE_ROWS)} rows. Ask for fewer days.`);
    }
    const header = [...query.group_by.map((dimension) => COLUMN_OF[dimension]), ...FIGURES];
    const cells = rows.map((row) => header.map((name) => row[name]));
    return csvFile(accountId, 'report', header, inParts(cells));
  }
}

function* inParts<Row>(rows: Row[]): Generator<Row[]> {
  for (let at = 0; at < rows.length; at += ROWS_A_PART) yield rows.slice(at, at + ROWS_A_PART);
}
