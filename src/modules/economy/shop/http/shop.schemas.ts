import { z } from 'zod';
import { defineEvent, id, pointsOut, timestamp, toDecimal } from '../../../../platform/index.js';
import { type Item, type Purchase, PURCHASE_STATUSES } from '../shop.entities.js';

export const itemSchema = z
  .object({
    id,
    name: z.string(),
    description: z.string().nullable(),
    price: pointsOut,
    stock: z.int().nullable().meta({ description: 'What is left, or null for no limit.' }),
    weekly_limit: z.int().nullable(),
    granted_role_id: id.nullable(),
    required_role_id: id.nullable(),
    enabled: z.boolean(),
  })
  .meta({ id: 'ShopItem' });

export function presentItem(item: Item): z.input<typeof itemSchema> {
  return {
    id: item.id,
    name: item.name,
    description: item.description ?? null,
    price: toDecimal(item.price),
    stock: item.stock ?? null,
    weekly_limit: item.weeklyLimit ?? null,
    granted_role_id: item.grantedRoleId ?? null,
    required_role_id: item.requiredRoleId ?? null,
    enabled: item.isEnabled,
  };
}

export const purchaseSchema = z
  .object({
    id,
    item_id: id,
    item_name: z.string(),
    user_id: id,
    price: pointsOut,
    granted_role_id: id.nullable(),
    status: z.enum(PURCHASE_STATUSES).meta({ description: '`pending` until its role is given.' }),
    created_at: timestamp,
    closed_at: timestamp.nullable().meta({ description: 'When it was redeemed or refunded.' }),
  })
  .meta({ id: 'ShopPurchase' });

export function presentPurchase(purchase: Purchase): z.input<typeof purchaseSchema> {
  return {
    id: purchase.id,
    item_id: purchase.itemId,
    item_name: purchase.itemName,
    user_id: purchase.userId,
    price: toDecimal(purchase.price),
    granted_role_id: purchase.grantedRoleId ?? null,
    status: purchase.status,
    created_at: purchase.createdAt.toISOString(),
    closed_at: purchase.closedAt?.toISOString() ?? null,
  };
}

export const redemptionSchema = z
  .object({ user_id: id, purchases: z.array(purchaseSchema) })
  .meta({ id: 'Redemption' });

const data = z.object({ purchase: purchaseSchema });

export const itemPurchased = defineEvent({
  type: 'shop.purchased',
  summary: 'A member bought an item',
  description: 'For an item with a role, once the role has been given.',
  data,
});
export const purchaseRefunded = defineEvent({
  type: 'shop.refunded',
  summary: 'A purchase was refunded, as its role could not be given',
  data,
});
export const itemsRedeemed = defineEvent({
  type: 'shop.redeemed',
  summary: 'A member redeemed items',
  data: z.object({ redemption: redemptionSchema }),
});
