import { defineEntity, p } from '@mikro-orm/core';
import { column, systemTable } from '../database/tables.js';

/** Unlogged: a count is not worth a write to disk, and a crash only starts the windows anew. */
export const RateWindow = defineEntity({
  name: 'RateWindow',
  ...systemTable('rate_windows'),
  properties: {
    key: p.text().primary(),
    used: p.integer(),
    endsAt: column.instant(),
  },
});
