import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { type Actor, column, tenantTable } from '../../../platform/index.js';

// Triggers keep postings and entries append-only and balanced. `ledger_post` writes all three tables.

/** The running balance of a wallet or an escrow. System accounts have no row. */
export const LedgerAccount = defineEntity({
  name: 'LedgerAccount',
  ...tenantTable('ledger_accounts'),
  properties: {
    guildId: column.id().primary(),
    kind: p.text().primary(),
    ownerId: column.id().primary(),
    balance: column.amount(),
  },
});

export const LedgerPosting = defineEntity({
  name: 'LedgerPosting',
  ...tenantTable('ledger_postings'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    key: p.text(),
    kind: p.text(),
    reason: p.text().nullable(),
    actorType: p.text().$type<Actor['type']>(),
    actorId: column.id().nullable(),
    reversesId: column.id().nullable(),
    entryCount: p.integer(),
    createdAt: column.instant(),
  },
  uniques: [
    { name: 'ledger_postings_key', properties: ['guildId', 'key'] },
    {
      name: 'ledger_postings_reversal',
      properties: ['guildId', 'reversesId'],
      where: 'reverses_id is not null',
    },
  ],
});
export type LedgerPosting = InferEntity<typeof LedgerPosting>;

export const LedgerEntry = defineEntity({
  name: 'LedgerEntry',
  ...tenantTable('ledger_entries'),
  properties: {
    guildId: column.id().primary(),
    postingId: column.id().primary(),
    line: p.integer().primary().autoincrement(false),
    /** Drawn while the account is locked, so it orders each account's history. */
    id: p.bigint('string').autoincrement(),
    accountKind: p.text(),
    ownerId: column.id(),
    amount: column.amount(),
    balanceAfter: column.amount().nullable(),
  },
  indexes: [
    {
      name: 'ledger_entries_history',
      properties: ['guildId', 'accountKind', 'ownerId', 'id'],
      where: 'balance_after is not null',
    },
  ],
});
