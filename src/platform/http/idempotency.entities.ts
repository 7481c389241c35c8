import { defineEntity, p } from '@mikro-orm/core';
import { column, tenantTable } from '../database/tables.js';

export const IdempotencyKey = defineEntity({
  name: 'IdempotencyKey',
  ...tenantTable('idempotency_keys'),
  properties: {
    guildId: column.id().primary(),
    /** Keeps callers apart that belong to no guild. Empty for a guild's requests. */
    owner: p.text().primary(),
    key: p.text().primary(),
    fingerprint: p.text(),
    /** Encrypted, since an answer can hold a new secret. */
    answer: p.text().nullable(),
    createdAt: column.instant().index(),
  },
});
