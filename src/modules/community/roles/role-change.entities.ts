import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { check, column, tenantTable } from '../../../platform/index.js';

export const CHANGE_STATUSES = ['running', 'done', 'cancelled', 'failed'] as const;
export type ChangeStatus = (typeof CHANGE_STATUSES)[number];

/** One role on its way to many members. */
export const RoleChange = defineEntity({
  name: 'RoleChange',
  ...tenantTable('role_changes'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    roleId: column.id(),
    status: p.text().$type<ChangeStatus>(),
    total: p.integer(),
    given: p.integer(),
    /** Members who left before their turn. */
    skipped: p.integer(),
    delayMs: p.integer(),
    auditReason: p.text(),
    failure: p.text().nullable(),
    progressChannelId: column.id().nullable(),
    progressMessageId: column.id().nullable(),
    createdAt: column.instant(),
    endedAt: column.instant().nullable(),
  },
  uniques: [
    {
      name: 'role_changes_running',
      properties: ['guildId', 'roleId'],
      where: "status = 'running'",
    },
  ],
  checks: [
    check.oneOf('status', CHANGE_STATUSES),
    check.emptyWhile('ended_at', ['running']),
    ...check.notNegative('total', 'given', 'skipped', 'delay_ms'),
  ],
});
export type RoleChange = InferEntity<typeof RoleChange>;

/** A member who still waits for the role. */
export const RoleChangeMember = defineEntity({
  name: 'RoleChangeMember',
  ...tenantTable('role_change_members'),
  properties: {
    guildId: column.id().primary(),
    changeId: column.id().primary(),
    userId: column.id().primary(),
  },
});
