import { z } from 'zod';
import { defineEvent, id, pointsOut, timestamp, toDecimal } from '../../../../platform/index.js';
import type { Sale } from '../voucher-history.service.js';
import type { Voucher } from '../vouchers.entities.js';

export const voucherSchema = z
  .object({
    id,
    denomination: pointsOut.meta({ description: 'Its face value, in whatever currency.' }),
    name: z.string(),
    description: z.string().nullable(),
    price: pointsOut.nullable().meta({ description: 'It is not for sale without one.' }),
    weekly_limit: z.int().nullable(),
    enabled: z.boolean(),
    stock: z.int(),
    sold_count: z.int(),
  })
  .meta({ id: 'Voucher' });

export function presentVoucher(voucher: Voucher): z.input<typeof voucherSchema> {
  return {
    id: voucher.id,
    denomination: toDecimal(voucher.denomination),
    name: voucher.name,
    description: voucher.description ?? null,
    price: voucher.price ? toDecimal(voucher.price) : null,
    weekly_limit: voucher.weeklyLimit ?? null,
    enabled: voucher.isEnabled,
    stock: voucher.stock,
    sold_count: voucher.soldCount,
  };
}

export const saleSchema = z
  .object({
    id,
    voucher_id: id,
    user_id: id.nullable().meta({ description: 'Null once the buyer has had their data erased.' }),
    name: z.string(),
    denomination: pointsOut,
    price: pointsOut,
    created_at: timestamp,
  })
  .meta({ id: 'VoucherPurchase' });

/** Without the code. */
export function presentSale(sale: Sale): z.input<typeof saleSchema> {
  return {
    id: sale.id,
    voucher_id: sale.voucherId,
    user_id: sale.userId ?? null,
    name: sale.name,
    denomination: toDecimal(sale.denomination),
    price: toDecimal(sale.price),
    created_at: sale.createdAt.toISOString(),
  };
}

export const voucherPurchased = defineEvent({
  type: 'voucher.purchased',
  summary: 'A member bought a voucher',
  description: 'No event holds a code.',
  data: z.object({ purchase: saleSchema }),
});
export const voucherSoldOut = defineEvent({
  type: 'voucher.sold_out',
  summary: "A voucher's last code was sold",
  data: z.object({ voucher: voucherSchema }),
});
