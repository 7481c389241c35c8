import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { column, tenantTable } from '../database/tables.js';

export const ApiKey = defineEntity({
  name: 'ApiKey',
  ...tenantTable('api_keys'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    name: p.text(),
    hash: p.text().unique(),
    /** The key's last four characters, to tell keys apart. */
    hint: p.text(),
    scopes: p.array(),
    /** The member who made it, or who made the key that did. The operator's keys have none. */
    makerId: column.id().nullable(),
    createdAt: column.instant(),
    expiresAt: column.instant().nullable(),
    revokedAt: column.instant().nullable(),
    /** When its maker was found to be gone, or no longer an administrator. */
    suspendedAt: column.instant().nullable(),
    lastUsedAt: column.instant().nullable(),
  },
});

export type ApiKey = InferEntity<typeof ApiKey>;
