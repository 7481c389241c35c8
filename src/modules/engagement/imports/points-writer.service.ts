import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { type GuildContext } from '../../../platform/index.js';
import { ISSUER, LedgerService, lockWallets, payOut, wallet } from '../../core/ledger/index.js';
import { chunkOf, heldNow, importedRows } from './chunks.js';
import { type Writer } from './writer.js';

/** Brings balances to the file's by postings. Chunks are in id order, the order of the ledger's locks. */
@Injectable()
export class PointsWriterService implements Writer {
  constructor(private readonly ledger: LedgerService) {}

  async apply(tx: GuildContext, importId: string, part: number): Promise<void> {
    const imported = importedRows(tx.guildId, importId, part);
    await lockWallets(tx, sql`select user_id from ${imported}`);
    const differences = await tx.db.rows(sql<{ userId: string; amount: string }>`
      select user_id, amount - coalesce(held, 0) as amount from ${imported} ${heldNow('points')}
      where amount <> coalesce(held, 0)`);
    if (differences.length === 0) return;

    const payments = differences.map(({ userId, amount }) => ({
      account: wallet(userId),
      amount: BigInt(amount),
    }));
    const { id } = await this.ledger.post(
      tx,
      { key: `import:${importId}:${part}`, kind: 'import' },
      payOut(ISSUER, payments),
    );
    await tx.db.run(
      sql`update import_chunks set posting_id = ${id} where ${chunkOf(tx.guildId, importId, part)}`,
    );
  }

  async undo(tx: GuildContext, importId: string, part: number): Promise<void> {
    const { postingId } = await tx.db.one(sql<{ postingId: string | null }>`
      select posting_id from import_chunks where ${chunkOf(tx.guildId, importId, part)}`);
    if (postingId) await this.ledger.reverse(tx, postingId, { kind: 'import_undone' });
  }
}
