import { z } from 'zod';
import { defineJob, type JobRequest } from '../../../../platform/index.js';
import { BILLING_QUEUE } from '../inbox/webhook-inbox.service.js';
import { type Provider, PROVIDERS } from '../seats/seat.entities.js';

const REASONS = ['news', 'reversal', 'due', 'drift', 'bill_due'] as const;

const payload = z.object({
  provider: z.enum(PROVIDERS),
  externalId: z.string(),
  reason: z.enum(REASONS),
  dueAt: z.number(),
});
export type SyncRequest = z.infer<typeof payload>;

export const syncSeat = defineJob({
  name: 'licensing.sync-seat',
  title: 'Reading a subscription',
  payload,
  queue: BILLING_QUEUE,
  maxAttempts: 450,
});

/** A subscription has one lane, so an older answer from its provider never overwrites a newer. */
export function syncOf(
  { provider, externalId }: { provider: Provider; externalId: string },
  reason: SyncRequest['reason'],
  dueAt: Date,
): JobRequest<SyncRequest> {
  const lane = `seat:${provider}:${externalId}`;
  const payload = { provider, externalId, reason, dueAt: dueAt.getTime() };
  return { payload, lane, key: `${lane}:${reason}`, dueAt };
}
