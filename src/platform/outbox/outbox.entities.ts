import { defineEntity, p } from '@mikro-orm/core';
import { column, tenantTable } from '../database/tables.js';

/**
 * scheduled → ready → queued → running, and then deleted. A failure goes to `retrying`, which
 * joins at `ready` again, or after the last attempt to `failed`. A job that Discord would refuse is
 * `parked` until the cause is gone.
 */
export type OutboxState =
  'scheduled' | 'ready' | 'queued' | 'running' | 'retrying' | 'parked' | 'failed';

export const OutboxRow = defineEntity({
  name: 'OutboxRow',
  ...tenantTable('outbox'),
  properties: {
    id: p.bigint('string').primary().autoincrement(),
    guildId: column.id().primary(),
    job: p.text(),
    payload: p.json<unknown>(),
    key: p.text().nullable(),
    queue: p.text(),
    lane: p.text(),
    state: p.text().$type<OutboxState>(),
    dueAt: column.instant(),
    attempts: p.integer().default(0),
    /** Rises with each hand-over to the queue, which makes earlier copies there void. */
    claim: p.integer().default(0),
    leaseEndsAt: column.instant().nullable(),
    lastError: p.text().nullable(),
    /** The cause that it was last parked on. */
    parkedOn: p.text().nullable(),
    /** The start of the first attempt that failed or was cut off, or of the one under way. */
    inDoubtSince: column.instant().nullable(),
    /** The end of the last such attempt. Empty while one is under way, and so after a crash. */
    inDoubtUntil: column.instant().nullable(),
  },
  indexes: [
    {
      name: 'outbox_waking',
      properties: ['dueAt'],
      where: `state in ('scheduled', 'retrying', 'parked')`,
    },
    {
      name: 'outbox_turns',
      properties: ['queue', 'guildId', 'lane', 'id'],
      where: `state = 'ready'`,
    },
    {
      name: 'outbox_under_way',
      properties: ['guildId', 'lane'],
      where: `state in ('queued', 'running')`,
    },
    { name: 'outbox_parked', properties: ['guildId', 'parkedOn'], where: 'parked_on is not null' },
    {
      name: 'outbox_set_back',
      properties: ['guildId', 'job', 'key'],
      where: `key is not null and state in ('retrying', 'parked')`,
    },
  ],
  uniques: [
    {
      name: 'outbox_waiting_key',
      properties: ['guildId', 'job', 'key'],
      where: `key is not null and claim = 0`,
    },
  ],
});
