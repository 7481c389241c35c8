import { defineEntity, p } from '@mikro-orm/core';
import { column, tenantTable } from '../../../platform/index.js';

/** Kept by the quarter hour, so that any zone's hours and days are exact sums of rows. */
export const VoiceTime = defineEntity({
  name: 'VoiceTime',
  ...tenantTable('voice_time'),
  properties: {
    guildId: column.id().primary(),
    startsAt: column.instant().primary(),
    channelId: column.id().primary(),
    userId: column.id().primary(),
    voiceMs: p.integer(),
    streamMs: p.integer(),
  },
});
