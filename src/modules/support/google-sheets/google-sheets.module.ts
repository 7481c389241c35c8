import {
  DAY,
  deletedAfter,
  FeatureModule,
  guildData,
  memberData,
  ONE_PER_GUILD,
  stays,
} from '../../../platform/index.js';
import { FormsModule } from '../forms/index.js';
import { VouchersModule } from '../../economy/vouchers/index.js';
import { PendingRowsService } from './pending-rows.service.js';
import { ConnectionCheckService } from './connection-check.service.js';
import { SheetConnectionsService } from './sheet-connections.service.js';
import { FormSyncService } from './form-sync.service.js';
import { DriveFilesClient } from './google/drive-files.client.js';
import { GoogleAuthClient } from './google/google-auth.client.js';
import { GoogleQuotaService } from './google/google-quota.service.js';
import { SpreadsheetsClient } from './google/spreadsheets.client.js';
import { SheetRemovalService } from './sheet-removal.service.js';
import { GoogleSheetsCommands } from './google-sheets.commands.js';
import { GoogleSheetsController } from './http/google-sheets.controller.js';
import { PendingRow, RetiredSheet, SheetConnection } from './google-sheets.entities.js';
import { googleSheetsFeature } from './google-sheets.feature.js';
import { sheetConnected, sheetDisconnected, sheetExported } from './http/google-sheets.schemas.js';
import { VoucherExportService } from './voucher-export.service.js';

@FeatureModule(googleSheetsFeature, {
  imports: [FormsModule, VouchersModule],
  entities: [SheetConnection, PendingRow, RetiredSheet],
  data: [
    memberData(SheetConnection, {
      by: 'maker_id',
      keep: { because: 'A spreadsheet that you connected is written only while you are an admin.' },
      retention: ONE_PER_GUILD,
    }),
    guildData(PendingRow, {
      retention: stays('At most one row for each submission, deleted when it is written.'),
    }),
    guildData(RetiredSheet, {
      secret: 'all',
      outlivesGuild:
        'The ids of spreadsheets that the bot made stay until 30 days after it has removed them.',
      retention: deletedAfter(30 * DAY, {
        what: 'The ids of spreadsheets that the bot has removed',
        from: 'removed_at',
      }),
    }),
  ],
  events: [sheetConnected, sheetDisconnected, sheetExported],
  controllers: [GoogleSheetsController],
  providers: [
    PendingRowsService,
    ConnectionCheckService,
    SheetConnectionsService,
    DriveFilesClient,
    FormSyncService,
    GoogleAuthClient,
    GoogleQuotaService,
    SheetRemovalService,
    GoogleSheetsCommands,
    SpreadsheetsClient,
    VoucherExportService,
  ],
})
export class GoogleSheetsModule {}
