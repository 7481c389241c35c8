import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { check, column, tenantTable } from '../../../platform/index.js';

/** A kind of voucher. Whatever sells or adds its codes locks this row. */
export const VoucherRow = defineEntity({
  name: 'Voucher',
  ...tenantTable('vouchers'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    /** Its face value in hundredths, of whatever currency. Commands know it by this. */
    denomination: column.amount(),
    name: p.text(),
    description: p.text().nullable(),
    /** It is not for sale without one. */
    price: column.amount().nullable(),
    weeklyLimit: p.integer().nullable(),
    isEnabled: p.boolean(),
    /** How many of its codes are unsold, and sold. */
    stock: p.integer(),
    soldCount: p.integer(),
  },
  uniques: [{ name: 'vouchers_denomination', properties: ['guildId', 'denomination'] }],
  checks: [
    ...check.positive('denomination'),
    ...check.notNegative('price', 'weekly_limit', 'stock', 'sold_count'),
  ],
});
export type Voucher = InferEntity<typeof VoucherRow>;

export const VoucherCode = defineEntity({
  name: 'VoucherCode',
  ...tenantTable('voucher_codes'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    voucherId: column.id(),
    sealed: p.text(),
    /** A keyed hash, by which a code is known again without being read. */
    fingerprint: p.text(),
    isSold: p.boolean(),
  },
  uniques: [{ name: 'voucher_codes_once', properties: ['guildId', 'fingerprint'] }],
  indexes: [{ properties: ['guildId', 'voucherId', 'isSold', 'id'] }],
});

/** It outlives its voucher, and so does its code. */
export const VoucherPurchase = defineEntity({
  name: 'VoucherPurchase',
  ...tenantTable('voucher_purchases'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    voucherId: column.id(),
    codeId: column.id(),
    userId: column.id().nullable(),
    name: p.text(),
    denomination: column.amount(),
    price: column.amount(),
    createdAt: column.instant(),
  },
  uniques: [{ name: 'voucher_purchases_code', properties: ['guildId', 'codeId'] }],
  indexes: [{ properties: ['guildId', 'userId'] }],
  checks: [...check.positive('denomination'), ...check.notNegative('price')],
});
export type VoucherPurchase = InferEntity<typeof VoucherPurchase>;
