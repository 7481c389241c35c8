import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  AuditTrailService,
  type GuildContext,
  SecretBoxService,
  type Slice,
  spreadsheetRows,
  toSpreadsheet,
  toDecimal,
} from '../../../platform/index.js';
import { MEMBERS } from '../../core/guilds/index.js';
import { VoucherPurchase } from './vouchers.entities.js';

/** Keeps the file within what Discord takes. */
export const MAX_EXPORTED = 25_000;
const EXPORTED_AT_ONCE = 1000;

/** A purchase with its code in the clear: for the buyer and admins alone. */
export interface Sale extends Omit<VoucherPurchase, 'guildId' | 'codeId'> {
  readonly code: string;
  readonly username?: string | null;
}

export const HISTORY_COLUMNS = [
  'purchase_id',
  'purchased_at',
  'user_id',
  'username',
  'voucher',
  'denomination',
  'price',
  'code',
] as const;

/** A sale as a spreadsheet's row, under `HISTORY_COLUMNS`. */
export function historyRow(sale: Sale): string[] {
  return [
    sale.id,
    sale.createdAt.toISOString(),
    sale.userId ?? '',
    sale.username ?? '',
    sale.name,
    toDecimal(sale.denomination),
    toDecimal(sale.price),
    sale.code,
  ];
}

type Row = Omit<Sale, 'code' | 'denomination' | 'price'> &
  Record<'sealed' | 'denomination' | 'price', string>;

@Injectable()
export class VoucherHistoryService {
  constructor(
    private readonly box: SecretBoxService,
    private readonly audit: AuditTrailService,
  ) {}

  /** Newest first. For the next page, pass the last one's id as `before`. */
  async page(
    { db, guildId }: GuildContext,
    { limit, offset = 0, before }: Slice,
    userId?: string,
  ): Promise<Sale[]> {
    const rows = await db.rows(sql<Row>`
      select purchase.id, purchase.voucher_id, user_id, username, name, denomination, price,
        created_at, sealed
      from voucher_purchases purchase
      left join ${MEMBERS} members using (guild_id, user_id)
      join voucher_codes code on (code.guild_id, code.id) = (purchase.guild_id, code_id)
      where purchase.guild_id = ${guildId} ${userId ? sql`and user_id = ${userId}` : sql``}
        ${before ? sql`and purchase.id < ${before}` : sql``}
      order by purchase.id desc limit ${limit} offset ${offset}`);
    return rows.map(({ sealed, denomination, price, ...sale }) => ({
      ...sale,
      denomination: BigInt(denomination),
      price: BigInt(price),
      code: this.box.open(sealed),
    }));
  }

  count({ db, guildId }: GuildContext, userId?: string): Promise<number> {
    return db.em.count(VoucherPurchase, { guildId, ...(userId && { userId }) });
  }

  async csv(ctx: GuildContext, before?: string): Promise<Buffer> {
    // In parts: opening every code in one go would hold up the process.
    const parts = [toSpreadsheet(HISTORY_COLUMNS, [])];
    const slice = { limit: EXPORTED_AT_ONCE, before };
    let count = 0;
    while (count < MAX_EXPORTED) {
      const sales = await this.page(ctx, slice);
      count += sales.length;
      parts.push(spreadsheetRows(sales.map(historyRow)));
      if (sales.length < EXPORTED_AT_ONCE) break;
      slice.before = sales.at(-1)?.id;
    }
    await this.audit.record(ctx, 'voucher.history_exported', { count });
    return Buffer.concat(parts);
  }
}
