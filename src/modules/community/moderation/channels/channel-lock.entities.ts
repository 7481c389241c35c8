import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { column, tenantTable } from '../../../../platform/index.js';
import type { LockEdit } from './lock-plan.js';

/** A channel stays locked while a moderator or a lockdown holds it. */
export const ChannelLock = defineEntity({
  name: 'ChannelLock',
  ...tenantTable('moderation_channel_locks'),
  properties: {
    guildId: column.id().primary(),
    channelId: column.id().primary(),
    isManual: p.boolean(),
    isLockdown: p.boolean(),
    /** Written before the changes are made in Discord. */
    edits: p.json<LockEdit[]>().nullable(),
    /** For a thread, in place of `edits`: whether it was locked before. */
    wasThreadLocked: p.boolean().nullable(),
    lockedAt: column.instant(),
    /** Someone is changing the channel's permissions, and is presumed dead after this. */
    busyUntil: column.instant().nullable(),
  },
});
export type ChannelLock = InferEntity<typeof ChannelLock>;
