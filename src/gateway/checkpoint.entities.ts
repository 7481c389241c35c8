import { defineEntity, p } from '@mikro-orm/core';
import { column, systemTable } from '../platform/index.js';

/** How far a shard's session has been committed. A new process resumes from here. */
export const ShardCheckpoint = defineEntity({
  name: 'ShardCheckpoint',
  ...systemTable('shard_checkpoints'),
  properties: {
    shardId: p.integer().primary().autoincrement(false),
    shardCount: p.integer(),
    /** A session keeps the intents that it began with, so other intents need a new one. */
    intents: p.integer(),
    sessionId: p.text(),
    resumeUrl: p.text(),
    sequence: column.count(),
    /** The last batch. After a commit whose answer was lost, it tells whether that went through. */
    batchId: column.id(),
  },
});
