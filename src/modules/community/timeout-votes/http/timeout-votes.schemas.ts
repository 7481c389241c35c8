import { z } from 'zod';
import { defineEvent, id, timestamp } from '../../../../platform/index.js';
import { type TimeoutVote, VOTE_STATUSES } from '../timeout-votes.entities.js';

export const voteSchema = z
  .object({
    id,
    user_id: id,
    status: z.enum(VOTE_STATUSES),
    votes_for: z.int(),
    votes_against: z.int(),
    created_at: timestamp,
    due_at: timestamp.nullable().meta({ description: 'When the vote, or else the timeout, ends.' }),
    grace_until: timestamp.nullable(),
  })
  .meta({ id: 'TimeoutVote' });

export function presentVote(vote: TimeoutVote): z.input<typeof voteSchema> {
  return {
    id: vote.id,
    user_id: vote.userId,
    status: vote.status,
    votes_for: vote.votesFor,
    votes_against: vote.votesAgainst,
    created_at: vote.createdAt.toISOString(),
    due_at: vote.closedAt ? null : vote.dueAt.toISOString(),
    grace_until: vote.graceUntil?.toISOString() ?? null,
  };
}

const data = z.object({ vote: voteSchema });

export const votePassed = defineEvent({
  type: 'timeout_vote.passed',
  summary: 'A member was voted into timeout',
  data,
});
export const voteClosed = defineEvent({
  type: 'timeout_vote.closed',
  summary: 'A timeout vote failed, or its timeout was served, escaped or lifted',
  data,
});
