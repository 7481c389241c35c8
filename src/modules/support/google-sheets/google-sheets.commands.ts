import { Injectable } from '@nestjs/common';
import {
  card,
  Command,
  defineCommand,
  escapeText,
  type MemberContext,
  type Message,
  option,
  type OptionsOf,
  plural,
  type Reply,
  success,
  timeTag,
} from '../../../platform/index.js';
import { ConnectionCheckService, type SheetsStatus } from './connection-check.service.js';
import { SheetConnectionsService } from './sheet-connections.service.js';
import { emailAddress, spreadsheetAddress } from './http/google-sheets.schemas.js';
import { VoucherExportService } from './voucher-export.service.js';

const connect = defineCommand({
  name: 'sheets connect',
  description: 'Connect your own spreadsheet, or have one made and shared with you',
  access: 'admin',
  options: {
    spreadsheet: option
      .parsed('The address of your own spreadsheet', spreadsheetAddress, 300)
      .optional(),
    email: option
      .parsed('Or the Google account to share a new one with', emailAddress, 254)
      .optional(),
  },
});
const check = defineCommand({
  name: 'sheets check',
  description: 'Test the link to Google Sheets, and see the quota',
  access: 'admin',
  aliases: ['check-google-sheets', 'check-quotas'],
});
const exportVouchers = defineCommand({
  name: 'sheets export',
  description: 'Write the voucher purchase history to a new tab',
  access: 'admin',
});
const disconnect = defineCommand({
  name: 'sheets disconnect',
  description:
    'Stop writing to the spreadsheet. One that the bot made is unshared and moved to the trash',
  access: 'admin',
});

const REMOVED =
  'The spreadsheet that the bot made is unshared and moved to the trash. The bot keeps every submission, and its operator can restore tabs of your own for 30 days.';

function statusView({ account, connection, fault, usage, waitingRows }: SheetsStatus): Message {
  const written = connection?.syncedAt ? timeTag(connection.syncedAt) : 'never';
  const sharing = connection?.isManaged
    ? '\n`/sheets connect` with `email` lets a Google account in.'
    : '';
  const quotas = (service: string) =>
    `https://console.cloud.google.com/apis/api/${service}.googleapis.com/quotas?project=${encodeURIComponent(account?.projectId ?? '')}`;
  const fields = {
    'Service account': account
      ? `${escapeText(account.email)}\nProject ${escapeText(account.projectId)}`
      : 'None',
    Spreadsheet: connection
      ? `${connection.url}\nLast written: ${written} · waiting: ${plural(waitingRows, 'row')}${sharing}`
      : 'None',
    'Quota this minute':
      `${usage.reads} reads and ${usage.writes} writes, of ${usage.perMinute} each for all servers. One server may use ${usage.perGuild}.` +
      (account
        ? `\nFor the operator: [Sheets quotas](${quotas('sheets')}) · [Drive quotas](${quotas('drive')})`
        : ''),
  };
  return card({
    tone: fault ? 'warning' : 'success',
    title: fault?.type.title ?? 'Google Sheets works',
    description: fault && escapeText(fault.message),
    fields: Object.entries(fields).map(([name, value]) => ({ name, value })),
  });
}

@Injectable()
export class GoogleSheetsCommands {
  constructor(
    private readonly connections: SheetConnectionsService,
    private readonly connectionCheck: ConnectionCheckService,
    private readonly vouchers: VoucherExportService,
  ) {}

  @Command(connect)
  async connect(ctx: MemberContext, options: OptionsOf<typeof connect>): Promise<Reply> {
    const before = await this.connections.find(ctx);
    const { url, spreadsheetId } = await this.connections.connect(ctx, options);
    const isReplaced = before?.isManaged && before.spreadsheetId !== spreadsheetId;
    return success(
      'Spreadsheet connected',
      `Each form gets a tab, with its earlier submissions too.\n${url}${isReplaced ? `\n${REMOVED}` : ''}`,
    );
  }

  @Command(check)
  async check(ctx: MemberContext): Promise<Reply> {
    return statusView(await this.connectionCheck.check(ctx));
  }

  @Command(exportVouchers)
  async export(ctx: MemberContext): Promise<Reply> {
    const { url, tab, rows } = await this.vouchers.begin(ctx);
    return success(
      `Exporting ${plural(rows, 'purchase')}`,
      `The tab **${tab}** appears in a moment. It holds the codes.\n${url}`,
    );
  }

  @Command(disconnect)
  async disconnect(ctx: MemberContext): Promise<Reply> {
    const { isManaged } = await this.connections.disconnect(ctx);
    return success(
      'Spreadsheet disconnected',
      `${isManaged ? REMOVED : 'What is in it stays.'} If the bot makes spreadsheets itself, the next submission starts a new one, unless you switch Google Sheets off in \`/settings\`.`,
    );
  }
}
