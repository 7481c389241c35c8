import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { type GuildContext, guildErasing, newId, On } from '../../../platform/index.js';
import { ISSUER, move, wallet } from './accounts.js';
import { LedgerService } from './ledger.service.js';

/** The two edits that the ledger allows. The database refuses both to a guild's own context. */
@Injectable()
export class LedgerErasureService {
  constructor(private readonly ledger: LedgerService) {}

  /** Returns the balance to the issuer, and takes the member's name off the history. A debt stays. */
  async eraseWallet(tx: GuildContext, userId: string): Promise<void> {
    const { db, guildId } = tx;
    const account = await db.maybeOne(sql<{ balance: string }>`
      select balance from ledger_accounts
      where guild_id = ${guildId} and kind = 'wallet' and owner_id = ${userId} for update`);
    const balance = BigInt(account?.balance ?? 0);
    if (!account || balance < 0n) return;

    const anonymousId = newId();
    if (balance > 0n) {
      const cause = { key: `erasure:${anonymousId}`, kind: 'erasure' };
      await this.ledger.post(tx, cause, move(wallet(userId), ISSUER, balance));
    }
    await db.run(sql`select ledger_anonymize_wallet(${guildId}, ${userId}, ${anonymousId})`);
  }

  @On(guildErasing)
  async eraseBook({ db, guildId }: GuildContext): Promise<void> {
    await db.run(sql`select ledger_erase_book(${guildId})`);
  }
}
