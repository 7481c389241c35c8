import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { check, column, tenantTable } from '../../../platform/index.js';

export const Item = defineEntity({
  name: 'ShopItem',
  ...tenantTable('shop_items'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    name: p.text(),
    description: p.text().nullable(),
    price: column.amount(),
    /** What is left. Without one, there is no end to it. */
    stock: p.integer().nullable(),
    weeklyLimit: p.integer().nullable(),
    grantedRoleId: column.id().nullable(),
    requiredRoleId: column.id().nullable(),
    isEnabled: p.boolean(),
  },
  checks: check.notNegative('price', 'stock', 'weekly_limit'),
});
export type Item = InferEntity<typeof Item>;

export const PURCHASE_STATUSES = ['pending', 'owned', 'redeemed', 'refunded'] as const;
export type PurchaseStatus = (typeof PURCHASE_STATUSES)[number];

/** It outlives its item. While its role is `pending`, the escrow with its id holds the price. */
export const Purchase = defineEntity({
  name: 'ShopPurchase',
  ...tenantTable('shop_purchases'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    itemId: column.id(),
    itemName: p.text(),
    userId: column.id(),
    price: column.amount(),
    grantedRoleId: column.id().nullable(),
    status: p.text().$type<PurchaseStatus>(),
    createdAt: column.instant(),
    /** When it was redeemed or refunded. */
    closedAt: column.instant().nullable().index(),
  },
  indexes: [{ properties: ['guildId', 'userId', 'itemId'] }],
  checks: [
    check.oneOf('status', PURCHASE_STATUSES),
    check.emptyWhile('closed_at', ['pending', 'owned']),
    ...check.notNegative('price'),
  ],
});
export type Purchase = InferEntity<typeof Purchase>;
