import { defineEntity, p } from '@mikro-orm/core';
import { column, tenantTable } from '../../database/tables.js';
import { check } from '../../database/checks.js';

/** A refusal by Discord that the directory did not foresee. No job asks again before `retryAt`. */
export const RememberedRefusal = defineEntity({
  name: 'RememberedRefusal',
  ...tenantTable('discord_refusals'),
  properties: {
    guildId: column.id().primary(),
    key: p.text().primary(),
    discordCode: p.integer(),
    times: p.integer(),
    retryAt: column.instant(),
    refusedAt: column.instant().nullable(),
  },
  checks: check.positive('times'),
});
