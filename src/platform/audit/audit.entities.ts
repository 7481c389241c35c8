import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { column, tenantTable } from '../database/tables.js';
import { type Actor, ACTOR_TYPES } from '../tenancy/context.js';
import { check } from '../database/checks.js';

export const AuditEntry = defineEntity({
  name: 'AuditEntry',
  ...tenantTable('audit_entries'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    action: p.text(),
    actorType: p.text().$type<Actor['type']>(),
    actorId: column.id().nullable(),
    details: p.json<Record<string, unknown>>(),
    createdAt: column.instant(),
  },
  checks: [check.oneOf('actor_type', ACTOR_TYPES)],
});

export type AuditEntry = InferEntity<typeof AuditEntry>;
