import { type RawBuilder, sql } from 'kysely';
import type { GuildContext } from '../../../platform/index.js';

/** `owners` selects a `user_id` in ascending order, which is the order of every posting's locks. */
export async function lockWallets(tx: GuildContext, owners: RawBuilder<unknown>): Promise<void> {
  await tx.db.run(sql`
    select count(*) from (${owners}) as owners, lateral (
      select from ledger_accounts
      where (guild_id, kind, owner_id) = (${tx.guildId}, 'wallet', owners.user_id) for update) as locked`);
}
