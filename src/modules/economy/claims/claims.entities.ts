import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { check, column, tenantTable } from '../../../platform/index.js';

export const CLAIM_KINDS = ['daily', 'weekly', 'role'] as const;
export type ClaimKind = (typeof CLAIM_KINDS)[number];
export type RuleKind = Exclude<ClaimKind, 'daily'>;

/** What a role is worth: in the weekly claim, or on an interval of its own. */
export const ClaimRule = defineEntity({
  name: 'ClaimRule',
  ...tenantTable('claim_rules'),
  properties: {
    guildId: column.id().primary(),
    kind: p.text().$type<RuleKind>().primary(),
    roleId: column.id().primary(),
    amount: column.amount(),
    /** Only role points have one. */
    intervalMinutes: p.integer().nullable(),
    isEnabled: p.boolean(),
  },
  checks: [
    check.oneOf('kind', ['weekly', 'role']),
    ...check.positive('amount', 'interval_minutes'),
    check.that('interval_is_for_role_points', `kind = 'role' or interval_minutes is null`),
  ],
});
export type ClaimRule = InferEntity<typeof ClaimRule>;

export const LastClaim = defineEntity({
  name: 'LastClaim',
  ...tenantTable('last_claims'),
  properties: {
    guildId: column.id().primary(),
    userId: column.id().primary(),
    kind: p.text().$type<ClaimKind>().primary(),
    /** Zero but for role points: a member who gains a better role gets no second weekly claim. */
    roleId: column.id().primary(),
    claimedAt: column.instant(),
    /** When the claim can be made again. */
    availableAt: column.instant().index(),
  },
  checks: [
    check.oneOf('kind', CLAIM_KINDS),
    check.that('role_is_for_role_points', `kind = 'role' or role_id = 0`),
  ],
});
