import { z } from 'zod';
import {
  type Actor,
  actorSchema,
  defineEvent,
  id,
  pointsOut,
  toDecimal,
} from '../../../platform/index.js';
import type { Leg } from './accounts.js';

/** Keeps a payout to thousands within the size that receivers accept. */
const WALLETS_AN_EVENT = 200;

export const pointsMoved = defineEvent({
  type: 'points.moved',
  summary: 'Points entered or left wallets',
  description: `A posting to more than ${WALLETS_AN_EVENT} wallets makes several events with one \`posting_id\`.`,
  data: z.object({
    posting_id: id,
    kind: z.string().meta({ examples: ['transfer', 'credit', 'weekly_reward'] }),
    reason: z.string().nullable(),
    actor: actorSchema,
    reverses_posting_id: id.nullable(),
    wallets: z.array(
      z.object({
        user_id: id,
        amount: pointsOut.meta({ description: 'Negative when points left the wallet.' }),
      }),
    ),
  }),
});

interface Moved {
  readonly id: string;
  readonly kind: string;
  readonly reason?: string | undefined;
  readonly reversesId?: string | undefined;
  readonly legs: readonly Leg[];
}

export function movesOf(posting: Moved, actor: Actor) {
  const wallets = posting.legs
    .filter(({ account }) => account.kind === 'wallet')
    .map(({ account, amount }) => ({ user_id: account.ownerId, amount: toDecimal(amount) }));

  return Array.from({ length: Math.ceil(wallets.length / WALLETS_AN_EVENT) }, (_, part) => ({
    posting_id: posting.id,
    kind: posting.kind,
    reason: posting.reason ?? null,
    actor: { type: actor.type, id: actor.id },
    reverses_posting_id: posting.reversesId ?? null,
    wallets: wallets.slice(part * WALLETS_AN_EVENT, (part + 1) * WALLETS_AN_EVENT),
  }));
}
