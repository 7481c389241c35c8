import { z } from 'zod';
import { defineEvent, id, pointsOut, timestamp, toDecimal } from '../../../../platform/index.js';
import type { Claim } from '../claim-kinds.js';
import { CLAIM_KINDS } from '../claims.entities.js';

export const claimSchema = z
  .object({
    posting_id: id,
    user_id: id,
    kind: z.enum(CLAIM_KINDS),
    amount: pointsOut,
    role_ids: z.array(id).meta({ description: 'The roles that paid.' }),
    next_claim_at: timestamp,
  })
  .meta({ id: 'Claim' });

export function presentClaim(claim: Claim): z.input<typeof claimSchema> {
  return {
    posting_id: claim.postingId,
    user_id: claim.userId,
    kind: claim.kind,
    amount: toDecimal(claim.amount),
    role_ids: [...claim.roleIds],
    next_claim_at: claim.nextAt.toISOString(),
  };
}

export const pointsClaimed = defineEvent({
  type: 'claim.paid',
  summary: 'A member claimed daily, weekly or role points',
  data: z.object({ claim: claimSchema }),
});
