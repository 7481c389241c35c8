import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { check, column, tenantTable } from '../../../platform/index.js';

export const VOTE_STATUSES = [
  'voting',
  'failed',
  'serving',
  'served',
  'escaped',
  'lifted',
] as const;
export type VoteStatus = (typeof VOTE_STATUSES)[number];

/** A vote, and the timeout that may follow it. */
export const TimeoutVote = defineEntity({
  name: 'TimeoutVote',
  ...tenantTable('timeout_votes'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    userId: column.id(),
    roleId: column.id(),
    status: p.text().$type<VoteStatus>(),
    /** Who has voted. Emptied when the vote ends. */
    voterIds: column.ids(),
    votesFor: p.integer(),
    votesAgainst: p.integer(),
    votesNeeded: p.integer(),
    createdAt: column.instant(),
    /** When the vote, or else the timeout, ends. */
    dueAt: column.instant(),
    rolledAt: column.instant().nullable(),
    graceUntil: column.instant().nullable(),
    closedAt: column.instant().nullable().index(),
  },
  indexes: [{ properties: ['guildId', 'userId'] }],
  checks: [
    check.oneOf('status', VOTE_STATUSES),
    check.emptyWhile('closed_at', ['voting', 'serving']),
    ...check.positive('votes_needed'),
    ...check.notNegative('votes_for', 'votes_against'),
  ],
});
export type TimeoutVote = InferEntity<typeof TimeoutVote>;
