import { sql } from 'kysely';
import { memberData } from '../../platform/index.js';
import { LedgerAccount, LedgerEntry, LedgerPosting } from './ledger.entities.js';

const keep = { because: 'A wallet that is in debt or frozen stays, with its history.' };

function ownEntries(userId: string) {
  return sql`account_kind = 'wallet' and owner_id = ${userId} and balance_after is not null`;
}

export const ledgerData = [
  memberData(LedgerAccount, {
    by: (userId) => sql`kind = 'wallet' and owner_id = ${userId}`,
    keep,
  }),
  memberData(LedgerEntry, { by: ownEntries, keep }),
  memberData(LedgerPosting, {
    by: (userId) =>
      sql`(guild_id, id) in (select guild_id, posting_id from ledger_entries where ${ownEntries(userId)})`,
    aboutOthers: ['actor_id', 'key'],
    keep,
  }),
];
