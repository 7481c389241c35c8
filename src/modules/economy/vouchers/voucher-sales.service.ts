import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  EventsService,
  type GuildContext,
  type Hundredths,
  inTransaction,
  SecretBoxService,
} from '../../../platform/index.js';
import { type PurchaseRequest, PurchasesService } from '../purchases/index.js';
import type { Sale } from './voucher-history.service.js';
import { type Voucher, VoucherPurchase } from './vouchers.entities.js';
import {
  presentSale,
  presentVoucher,
  voucherPurchased,
  voucherSoldOut,
} from './http/vouchers.schemas.js';
import { VouchersService } from './vouchers.service.js';
import { weeklyVouchers } from './voucher-limits.js';

function requestOf(
  { db, guildId }: GuildContext,
  userId: string,
  voucher: Voucher,
): PurchaseRequest {
  const own = { guildId, userId, voucherId: voucher.id };
  return {
    product: voucher,
    userId,
    weeklyLimit: weeklyVouchers,
    countBoughtSince: (from) => db.em.count(VoucherPurchase, { ...own, createdAt: { $gte: from } }),
  };
}

@Injectable()
export class VoucherSalesService {
  constructor(
    private readonly vouchers: VouchersService,
    private readonly purchases: PurchasesService,
    private readonly events: EventsService,
    private readonly box: SecretBoxService,
  ) {}

  /** The voucher and its price, if the member could buy it now. */
  async offer(ctx: GuildContext, userId: string, voucherId: string) {
    const product = await this.vouchers.find(ctx, voucherId);
    return { product, price: await this.purchases.quote(ctx, requestOf(ctx, userId, product)) };
  }

  /** Sells the oldest code. Buyers of one voucher take turns, so no code goes to two. */
  buy(
    ctx: GuildContext,
    userId: string,
    voucherId: string,
    shownPrice?: Hundredths,
  ): Promise<Sale> {
    return inTransaction(ctx, async (tx) => {
      const { db, guildId } = tx;
      const before = await this.vouchers.lock(tx, voucherId);
      const paid = await this.purchases.charge(
        tx,
        { ...requestOf(tx, userId, before), shownPrice },
        { keyPrefix: 'voucher', kind: 'voucher_purchase' },
      );
      const { codeId, sealed } = await db.one(sql<{ codeId: string; sealed: string }>`
        update voucher_codes set is_sold = true
        where guild_id = ${guildId} and id = (
          select min(id) from voucher_codes
          where guild_id = ${guildId} and voucher_id = ${voucherId} and not is_sold)
        returning id as code_id, sealed`);
      const { name, denomination } = before;
      const purchase = { ...paid, voucherId, codeId, name, denomination };
      await db.em.insert(VoucherPurchase, purchase);

      const sale = { ...purchase, code: this.box.open(sealed) };
      await this.events.publish(tx, voucherPurchased, { purchase: presentSale(sale) });
      const voucher = await this.vouchers.recount(tx, before, 0, 1);
      if (voucher.stock === 0)
        await this.events.publish(tx, voucherSoldOut, { voucher: presentVoucher(voucher) });
      return sale;
    });
  }
}
