import { Global } from '@nestjs/common';
import { defineFeature, FeatureModule } from '../../../platform/index.js';
import { LedgerJournalService } from './ledger-journal.service.js';
import { JournalController } from './http/journal.controller.js';
import { LedgerService } from './ledger.service.js';
import { LedgerController } from './http/ledger.controller.js';
import { ledgerData } from './ledger-data.js';
import { LedgerAccount, LedgerEntry, LedgerPosting } from './ledger.entities.js';
import { pointsMoved } from './ledger.events.js';
import { LedgerErasureService } from './ledger-erasure.service.js';
import { AccountStatementsService } from './account-statements.service.js';

const ledgerFeature = defineFeature({
  id: 'ledger',
  title: 'Ledger',
  description: 'The double-entry record of every point.',
  tier: 'starter',
});

@Global()
@FeatureModule(ledgerFeature, {
  entities: [LedgerAccount, LedgerPosting, LedgerEntry],
  data: ledgerData,
  events: [pointsMoved],
  controllers: [JournalController, LedgerController],
  providers: [LedgerJournalService, LedgerService, LedgerErasureService, AccountStatementsService],
  exports: [LedgerService, LedgerErasureService, AccountStatementsService],
})
export class LedgerModule {}
