import { z } from 'zod';
import {
  type Clock,
  defineJob,
  type GuildContext,
  id,
  type OutboxService,
  SECOND,
} from '../../../../platform/index.js';

const LOOK_AFTER_MS = 30 * SECOND;

export const deliverCases = defineJob({
  name: 'moderation.deliver_cases',
  title: 'Bringing cases to a member who has returned',
  payload: z.object({ userId: id }),
});

/** One look soon after a case is left waiting, since they may have returned while it was written. */
export function lookForReturn(
  outbox: OutboxService,
  tx: GuildContext,
  userId: string,
  clock: Clock,
): Promise<void> {
  const dueAt = clock.after(LOOK_AFTER_MS);
  return outbox.add(tx, deliverCases, { userId }, { key: `look:${userId}`, dueAt });
}
