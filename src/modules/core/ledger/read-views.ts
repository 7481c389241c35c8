import { sql } from 'kysely';
import { readView } from '../../../platform/index.js';
import { LedgerAccount, LedgerEntry, LedgerPosting } from './ledger.entities.js';

/** Each member's points. Someone who never had any has no row. */
export const WALLETS = sql`(
  select guild_id, owner_id as user_id, balance from ledger_accounts where kind = 'wallet')`;

/** Accounts of every kind that keeps a balance. */
export const ACCOUNTS = readView(LedgerAccount, ['guildId', 'kind', 'ownerId', 'balance']);

export const POSTINGS = readView(LedgerPosting, [
  'guildId',
  'id',
  'key',
  'kind',
  'reversesId',
  'createdAt',
]);

export const ENTRIES = readView(LedgerEntry, [
  'guildId',
  'id',
  'postingId',
  'accountKind',
  'ownerId',
  'amount',
  'balanceAfter',
]);
