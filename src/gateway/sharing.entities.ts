import { defineEntity, p } from '@mikro-orm/core';
import { check, column, systemTable } from '../platform/index.js';

/** A running process with the gateway role. Its leases end when this row goes. */
export const GatewayProcess = defineEntity({
  name: 'GatewayProcess',
  ...systemTable('gateway_processes'),
  properties: {
    id: p.uuid().primary(),
    expiresAt: column.instant(),
  },
});

/** There is one row for each shard, so the number of rows is the shard count. */
export const ShardLease = defineEntity({
  name: 'ShardLease',
  ...systemTable('shard_leases'),
  properties: {
    shardId: p.integer().primary().autoincrement(false),
    holderId: p.uuid().nullable(),
    identifiedAt: column.instant().nullable(),
    /** The shard count that Discord refused before this one, so that no start goes back to it. */
    refusedCount: p.integer().default(0),
  },
  checks: check.notNegative('shard_id', 'refused_count'),
});

/** Discord allows one identify in five seconds for each `shard_id % max_concurrency`. */
export const IdentifyBucket = defineEntity({
  name: 'IdentifyBucket',
  ...systemTable('identify_buckets'),
  properties: {
    bucket: p.integer().primary().autoincrement(false),
    freeAt: column.instant(),
  },
  checks: check.notNegative('bucket'),
});

/** One row: the privileged intents that the application's flags claim. */
export const GrantedIntents = defineEntity({
  name: 'GrantedIntents',
  ...systemTable('granted_intents'),
  properties: {
    id: p.integer().primary().autoincrement(false),
    intents: p.integer(),
    /** When the gateway refused them all the same. None is used while this is set. */
    refusedAt: column.instant().nullable(),
  },
  checks: [check.that('is_the_only_row', `id = 1`)],
});
