import { defineEntity, p } from '@mikro-orm/core';
import { systemTable } from '../database/tables.js';
import { check } from '../database/checks.js';

/** One row, which tells whether a secret is the one that this database's values are encrypted with. */
export const SecretRecord = defineEntity({
  name: 'SecretRecord',
  ...systemTable('secret_record'),
  properties: {
    id: p.integer().primary().autoincrement(false),
    fingerprint: p.text(),
  },
  checks: [check.that('is_the_only_row', `id = 1`)],
});
