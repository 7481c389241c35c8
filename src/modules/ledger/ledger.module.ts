import { Global } from '@nestjs/common';
import { defineFeature, FeatureModule } from '../../platform/index.js';
import { Journal } from './journal.js';
import { JournalController } from './journal.controller.js';
import { Ledger } from './ledger.js';
import { LedgerController } from './ledger.controller.js';
import { ledgerData } from './ledger.data.js';
import { LedgerAccount, LedgerEntry, LedgerPosting } from './ledger.entities.js';
import { pointsMoved } from './ledger.events.js';
import { LedgerErasure } from './ledger-erasure.js';
import { Statements } from './statements.js';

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
  providers: [Journal, Ledger, LedgerErasure, Statements],
  exports: [Ledger, LedgerErasure, Statements],
})
export class LedgerModule {}
