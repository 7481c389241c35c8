import { createHmac } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  AuditTrailService,
  type GuildContext,
  type Hundredths,
  inTransaction,
  newId,
  notFound,
  rowsOf,
  SecretBoxService,
  type Slice,
} from '../../../platform/index.js';
import { newCode } from './code-text.js';
import { type Voucher, VoucherCode } from './vouchers.entities.js';
import { VouchersService, type VoucherTerms } from './vouchers.service.js';

export interface Restock {
  readonly voucher: Voucher;
  readonly added: readonly string[];
  /** Given twice, or known already under any voucher, sold or not. */
  readonly duplicates: readonly string[];
}

export interface CodeLine {
  readonly id: string;
  readonly code: string;
  readonly name: string;
  readonly userId: string | null;
  readonly soldAt: Date | null;
}

@Injectable()
export class VoucherCodesService {
  private readonly fingerprintKey: Buffer;

  constructor(
    private readonly vouchers: VouchersService,
    private readonly box: SecretBoxService,
    private readonly audit: AuditTrailService,
  ) {
    this.fingerprintKey = box.deriveKey('voucher-codes');
  }

  /** `source` is the codes, or how many to generate. */
  add(ctx: GuildContext, voucherId: string, source: readonly string[] | number): Promise<Restock> {
    const codes = typeof source === 'number' ? Array.from({ length: source }, newCode) : source;
    const fingerprintOf = (code: string): string =>
      createHmac('sha256', this.fingerprintKey)
        .update(`${ctx.guildId}:${code}`)
        .digest('base64url');
    const given = rowsOf('given', codes, {
      id: ['bigint', () => newId()],
      sealed: ['text', (code) => this.box.seal(code)],
      fingerprint: ['text', fingerprintOf],
    });

    return inTransaction(ctx, async (tx) => {
      await tx.db.lock(`vouchers:${tx.guildId}`);
      const before = await this.vouchers.lock(tx, voucherId);
      const stored = await tx.db.rows(sql<{ fingerprint: string }>`
        insert into voucher_codes (guild_id, id, voucher_id, sealed, fingerprint, is_sold)
        select ${tx.guildId}, id, ${voucherId}, sealed, fingerprint, false from ${given}
        on conflict do nothing
        returning fingerprint`);

      const fresh = new Set(stored.map(({ fingerprint }) => fingerprint));
      const { added = [], duplicates = [] } = Object.groupBy(codes, (code) =>
        fresh.delete(fingerprintOf(code)) ? 'added' : 'duplicates',
      );
      await this.audit.record(tx, 'voucher.codes_added', {
        voucher_id: voucherId,
        count: added.length,
      });
      return { voucher: await this.vouchers.recount(tx, before, added.length), added, duplicates };
    });
  }

  /** Adds codes to the voucher of this denomination, which is made if need be. */
  stock(
    ctx: GuildContext,
    denomination: Hundredths,
    terms: VoucherTerms,
    source: readonly string[] | number,
  ): Promise<Restock> {
    return inTransaction(ctx, async (tx) => {
      const { id } = await this.vouchers.save(tx, denomination, terms);
      return this.add(tx, id, source);
    });
  }

  /** Withdraws a code that is unsold, such as one that was mistyped. */
  remove(ctx: GuildContext, voucherId: string, id: string): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      const voucher = await this.vouchers.lock(tx, voucherId);
      if (
        !(await tx.db.em.nativeDelete(VoucherCode, {
          guildId: tx.guildId,
          voucherId,
          id,
          isSold: false,
        }))
      )
        throw notFound('This voucher has no such unsold code.');
      await this.audit.record(tx, 'voucher.code_removed', { voucher_id: voucherId });
      await this.vouchers.recount(tx, voucher, -1);
    });
  }

  /** In the clear, so only for admins. By denomination, and then in the order of sale. */
  async list(
    ctx: GuildContext,
    { limit, offset = 0 }: Slice,
    voucherId?: string,
  ): Promise<CodeLine[]> {
    if (voucherId) await this.vouchers.find(ctx, voucherId);
    const rows = await ctx.db.rows(sql<Omit<CodeLine, 'code'> & { sealed: string }>`
      select code.id, sealed, voucher.name, user_id, purchase.created_at as sold_at
      from voucher_codes code
      join vouchers voucher on (voucher.guild_id, voucher.id) = (code.guild_id, code.voucher_id)
      left join voucher_purchases purchase on (purchase.guild_id, code_id) = (code.guild_id, code.id)
      where code.guild_id = ${ctx.guildId} ${voucherId ? sql`and voucher.id = ${voucherId}` : sql``}
      order by voucher.denomination, code.id limit ${limit} offset ${offset}`);
    return rows.map(({ sealed, ...line }) => ({ ...line, code: this.box.open(sealed) }));
  }

  async count({ db, guildId }: GuildContext): Promise<number> {
    const { count } = await db.one(sql<{ count: number }>`
      select coalesce(sum(stock + sold_count), 0)::integer as count
      from vouchers where guild_id = ${guildId}`);
    return count;
  }
}
