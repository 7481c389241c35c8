import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { column, tenantTable } from '../../../platform/index.js';

export const BotProfile = defineEntity({
  name: 'BotProfile',
  ...tenantTable('bot_profiles'),
  properties: {
    guildId: column.id().primary(),
    nickname: p.text().nullable(),
    bio: p.text().nullable(),
    /** The pictures are data URIs, as Discord takes them. */
    avatar: p.text().nullable(),
    banner: p.text().nullable(),
    /** The parts that Discord may be showing. Only these are ever cleared there. */
    shown: p.array(),
  },
});
export type BotProfile = InferEntity<typeof BotProfile>;
