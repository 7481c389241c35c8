import { sql } from 'kysely';
import { memberData, stays } from '../../../platform/index.js';
import { LedgerAccount, LedgerEntry, LedgerPosting } from './ledger.entities.js';

const appendOnly = stays(
  'The ledger is an append-only record, and its balances are checked against all of it.',
);

const keep = { because: 'A wallet that is in debt or frozen stays, with its history.' };

function ownEntries(userId: string) {
  return sql`account_kind = 'wallet' and owner_id = ${userId} and balance_after is not null`;
}

export const ledgerData = [
  memberData(LedgerAccount, {
    by: (userId) => sql`kind = 'wallet' and owner_id = ${userId}`,
    keep,
    retention: stays('One row for each wallet and escrow that the ledger names.'),
  }),
  memberData(LedgerEntry, { by: ownEntries, keep, retention: appendOnly }),
  memberData(LedgerPosting, {
    mentions: {
      in: ['actor_id', 'key', 'reason'],
      because:
        "A posting in others' wallets that you caused, or that names you, stays in the ledger.",
    },
    by: (userId) =>
      sql`(guild_id, id) in (select guild_id, posting_id from ledger_entries where ${ownEntries(userId)})`,
    aboutOthers: ['actor_id', 'key'],
    keep,
    retention: appendOnly,
  }),
];
