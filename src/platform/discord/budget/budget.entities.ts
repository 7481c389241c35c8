import { defineEntity, p } from '@mikro-orm/core';
import { column, systemTable } from '../../database/tables.js';
import type { Usage } from './allot.js';
import { check } from '../../database/checks.js';

/** One row: the calls to Discord that all processes have lately made, or wait to make. */
export const CallUsage = defineEntity({
  name: 'CallUsage',
  ...systemTable('discord_call_usage'),
  properties: {
    id: p.integer().primary().autoincrement(false),
    usage: p.json<Usage>(),
  },
  checks: [check.that('is_the_only_row', `id = 1`)],
});

/** Answers of 401, 403 and 429, which Discord counts towards blocking the address. */
export const InvalidRequests = defineEntity({
  name: 'InvalidRequests',
  ...systemTable('discord_invalid_requests'),
  properties: {
    minute: column.instant().primary(),
    /** The id of the guild that they were made for, or `0`, with a suffix for its direct messages. */
    caller: p.text().primary(),
    count: p.integer(),
  },
  checks: check.positive('count'),
});

/** Calls that no process makes until a certain time. */
export const CallHold = defineEntity({
  name: 'CallHold',
  ...systemTable('discord_call_holds'),
  properties: {
    name: p.text().primary(),
    endsAt: column.instant(),
  },
});
