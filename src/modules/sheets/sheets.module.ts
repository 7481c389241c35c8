import { FeatureModule, guildData, ONE_PER_GUILD, stays } from '../../platform/index.js';
import { FormsModule } from '../forms/index.js';
import { VouchersModule } from '../vouchers/index.js';
import { Backlog } from './backlog.js';
import { Checkup } from './checkup.js';
import { Connections } from './connections.js';
import { FormSync } from './form-sync.js';
import { Google } from './google/google.js';
import { Quota } from './google/quota.js';
import { Spreadsheets } from './google/spreadsheets.js';
import { SheetsCommands } from './sheets.commands.js';
import { SheetsController } from './sheets.controller.js';
import { PendingRow, SheetConnection } from './sheets.entities.js';
import { sheetsFeature } from './sheets.feature.js';
import { sheetConnected, sheetDisconnected, sheetExported } from './sheets.schemas.js';
import { VoucherExport } from './voucher-export.js';

@FeatureModule(sheetsFeature, {
  imports: [FormsModule, VouchersModule],
  entities: [SheetConnection, PendingRow],
  data: [
    guildData(SheetConnection, { retention: ONE_PER_GUILD }),
    guildData(PendingRow, {
      retention: stays('At most one row for each submission, deleted when it is written.'),
    }),
  ],
  events: [sheetConnected, sheetDisconnected, sheetExported],
  controllers: [SheetsController],
  providers: [
    Backlog,
    Checkup,
    Connections,
    FormSync,
    Google,
    Quota,
    SheetsCommands,
    Spreadsheets,
    VoucherExport,
  ],
})
export class SheetsModule {}
