import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { ACTOR_TYPES, check, column, tenantTable } from '../../../../platform/index.js';
import { CASE_STATUSES, CASE_TYPES, caseFacts, type CaseStatus } from '../cases/case.entities.js';

export interface Receipt {
  readonly channelId: string;
  readonly messageId: string;
}

/** An action between its start and its case. A member has at most one, so actions take turns. */
export const PendingAction = defineEntity({
  name: 'PendingModerationAction',
  ...tenantTable('moderation_pending_actions'),
  properties: {
    guildId: column.id().primary(),
    userId: column.id().primary(),
    ...caseFacts,
    /** `sent` from just before the call to Discord. `banned` between a soft ban's two calls. */
    stage: p.text().$type<'claimed' | 'sent' | 'banned'>(),
    /** For an unban or unmute that only ends the standing case, and opens none of its own. */
    endsAs: p.text().$type<CaseStatus>().nullable(),
    /** With `endsAs`: the one case that it ends. */
    caseId: column.id().nullable(),
    isNotified: p.boolean().nullable(),
    notice: p.json<Receipt>().nullable(),
  },
  indexes: [{ properties: ['guildId', 'caseId'] }],
  checks: [
    check.oneOf('type', CASE_TYPES),
    check.oneOf('stage', ['claimed', 'sent', 'banned']),
    check.oneOf('ends_as', CASE_STATUSES),
    check.oneOf('actor_type', ACTOR_TYPES),
  ],
});
export type PendingAction = InferEntity<typeof PendingAction>;
