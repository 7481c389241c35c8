import { Body, Controller, Delete, Get, Post, Put } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  emptyBody,
  GUILD,
  GUILD_LIMITS,
  type GuildContext,
  Operation,
} from '../../../../platform/index.js';
import { ConnectionCheckService, type SheetsStatus } from '../connection-check.service.js';
import { SheetConnectionsService } from '../sheet-connections.service.js';
import {
  FROM_GOOGLE,
  sheetNotConnected,
  sheetNotProven,
  sheetTaken,
} from '../google-sheets.errors.js';
import {
  connectionSchema,
  emailAddress,
  presentConnection,
  spreadsheetAddress,
} from './google-sheets.schemas.js';
import { VoucherExportService } from '../voucher-export.service.js';

const connectBody = z.strictObject({
  spreadsheet: spreadsheetAddress
    .optional()
    .meta({ description: "The address or id of the guild's own spreadsheet." }),
  email: emailAddress
    .optional()
    .meta({ description: 'Or the Google account to share one in the shared drive with.' }),
});
const statusSchema = z
  .object({
    service_account: z.string().nullable(),
    shared_drive: z
      .boolean()
      .meta({ description: 'Whether the bot can make spreadsheets itself.' }),
    connection: connectionSchema.nullable(),
    waiting_rows: z.int(),
    quota: z.object({ per_minute: z.int(), per_guild: z.int(), reads: z.int(), writes: z.int() }),
    fault: z.object({ code: z.string(), message: z.string() }).nullable(),
  })
  .meta({ id: 'SheetsStatus' });
const exportSchema = z
  .object({ url: z.string(), tab: z.string(), rows: z.int() })
  .meta({ id: 'SheetExport' });

function presentStatus({
  account,
  connection,
  fault,
  usage,
  ...status
}: SheetsStatus): z.input<typeof statusSchema> {
  return {
    service_account: account?.email ?? null,
    shared_drive: status.hasSharedDrive,
    connection: connection && presentConnection(connection),
    waiting_rows: status.waitingRows,
    quota: {
      per_minute: usage.perMinute,
      per_guild: usage.perGuild,
      reads: usage.reads,
      writes: usage.writes,
    },
    fault: fault ? { code: fault.code, message: fault.message } : null,
  };
}

/** These send other modules' data out, so this module's own scope is not enough. */
const SENDS_DATA = { access: 'write', scope: '*' } as const;

@Controller(`${GUILD}/sheets`)
export class GoogleSheetsController {
  constructor(
    private readonly connections: SheetConnectionsService,
    private readonly connectionCheck: ConnectionCheckService,
    private readonly vouchers: VoucherExportService,
  ) {}

  @Get()
  @Operation({
    id: 'getSheetsStatus',
    summary: 'Read the connection and the quota, without calling Google',
    access: 'read',
    evenWhenOff: true,
    reply: statusSchema,
  })
  async status(@Ctx() ctx: GuildContext) {
    return presentStatus(await this.connectionCheck.status(ctx));
  }

  @Post('checks')
  @Operation({
    id: 'checkSheets',
    summary: 'Test the key, and reading and writing the spreadsheet',
    access: 'write',
    ownTransactions: true,
    reply: statusSchema,
  })
  async check(@Ctx() ctx: GuildContext, @Body({ schema: emptyBody }) _body: object) {
    return presentStatus(await this.connectionCheck.check(ctx));
  }

  @Put('connection')
  @Operation({
    ...SENDS_DATA,
    id: 'connectSheet',
    summary: 'Connect a spreadsheet',
    description:
      'At first, `sheet_not_proven` gives the `service_account` to share it with and the `proof_tab` to add.',
    reply: connectionSchema,
    refusals: [...FROM_GOOGLE, sheetNotProven, sheetTaken, sheetNotConnected],
  })
  async connect(
    @Ctx() ctx: GuildContext,
    @Body({ schema: connectBody }) body: z.infer<typeof connectBody>,
  ) {
    return presentConnection(await this.connections.connect(ctx, body));
  }

  @Delete('connection')
  @Operation({
    id: 'disconnectSheet',
    summary: 'Stop writing to the spreadsheet',
    description:
      "One that the bot made is unshared and moved to the trash. The server's own is left as it is.",
    access: 'write',
    status: 204,
    refusals: [sheetNotConnected],
  })
  async disconnect(@Ctx() ctx: GuildContext) {
    await this.connections.disconnect(ctx);
  }

  @Post('voucher-exports')
  @Operation({
    ...SENDS_DATA,
    id: 'exportVouchersToSheet',
    summary: 'Write the voucher purchase history to a new tab',
    limit: GUILD_LIMITS.bulkChanges,
    description: '`sheet.exported` tells when it is all there.',
    status: 202,
    ownTransactions: true,
    reply: exportSchema,
    refusals: [...FROM_GOOGLE, sheetNotConnected],
  })
  export(@Ctx() ctx: GuildContext, @Body({ schema: emptyBody }) _body: object) {
    return this.vouchers.begin(ctx);
  }
}
