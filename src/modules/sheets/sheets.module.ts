import {
  DAY,
  deletedAfter,
  FeatureModule,
  guildData,
  memberData,
  ONE_PER_GUILD,
  stays,
} from '../../platform/index.js';
import { FormsModule } from '../forms/index.js';
import { VouchersModule } from '../vouchers/index.js';
import { Backlog } from './backlog.js';
import { Checkup } from './checkup.js';
import { Connections } from './connections.js';
import { FormSync } from './form-sync.js';
import { DriveFiles } from './google/drive-files.js';
import { Google } from './google/google.js';
import { Quota } from './google/quota.js';
import { Spreadsheets } from './google/spreadsheets.js';
import { Retirements } from './retirements.js';
import { SheetsCommands } from './sheets.commands.js';
import { SheetsController } from './sheets.controller.js';
import { PendingRow, RetiredSheet, SheetConnection } from './sheets.entities.js';
import { sheetsFeature } from './sheets.feature.js';
import { sheetConnected, sheetDisconnected, sheetExported } from './sheets.schemas.js';
import { VoucherExport } from './voucher-export.js';

@FeatureModule(sheetsFeature, {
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
  controllers: [SheetsController],
  providers: [
    Backlog,
    Checkup,
    Connections,
    DriveFiles,
    FormSync,
    Google,
    Quota,
    Retirements,
    SheetsCommands,
    Spreadsheets,
    VoucherExport,
  ],
})
export class SheetsModule {}
