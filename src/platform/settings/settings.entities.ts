import { defineEntity, p } from '@mikro-orm/core';
import { column, tenantTable } from '../database/tables.js';

export const ModuleSettings = defineEntity({
  name: 'ModuleSettings',
  ...tenantTable('module_settings'),
  properties: {
    guildId: column.id().primary(),
    module: p.text().primary(),
    /** Only what the guild changed. Defaults fill in the rest when it is read. */
    overrides: p.json<Record<string, unknown>>(),
    updatedAt: column.instant(),
  },
});
