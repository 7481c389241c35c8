import { z } from 'zod';
import {
  actorSchema,
  id,
  listOf,
  pointsAmount,
  pointsOut,
  text,
  timestamp,
} from '../../../../platform/index.js';
import { MAX_REASON } from '../points.service.js';

const reason = text(MAX_REASON)
  .nullish()
  .transform((value) => value ?? undefined);

export const adjustmentBody = z.strictObject({ user_id: id, amount: pointsAmount, reason });
export const transferBody = z.strictObject({
  from_user_id: id,
  to_user_id: id,
  amount: pointsAmount,
  reason,
});

export type AdjustmentBody = z.infer<typeof adjustmentBody>;
export type TransferBody = z.infer<typeof transferBody>;

const receiptFields = {
  id: id.meta({ description: "The ledger posting's id." }),
  amount: pointsOut,
  reason: z.string().nullable(),
  created_at: timestamp,
};

export const adjustmentSchema = z
  .object({ ...receiptFields, user_id: id, balance: pointsOut })
  .meta({ id: 'PointsAdjustment' });

export const transferSchema = z
  .object({ ...receiptFields, from_user_id: id, to_user_id: id, from_balance: pointsOut })
  .meta({ id: 'PointsTransfer' });

export const walletSchema = z
  .object({
    user_id: id,
    balance: pointsOut,
    restricted: z.boolean().meta({ description: 'Frozen by a voltage ban.' }),
  })
  .meta({ id: 'Wallet' });

export const transactionList = listOf(
  'WalletTransaction',
  z.object({
    id,
    posting_id: id,
    kind: z.string().meta({ examples: ['transfer', 'credit', 'weekly_reward'] }),
    amount: pointsOut.meta({ description: 'Negative when points left the wallet.' }),
    balance_after: pointsOut,
    reason: z.string().nullable(),
    counterpart_user_id: id.nullable(),
    actor: actorSchema,
    created_at: timestamp,
  }),
);

export const richList = listOf(
  'RichPlace',
  z.object({ rank: z.int(), user_id: id, display_name: z.string().nullable(), balance: pointsOut }),
);
