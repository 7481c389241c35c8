import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { column, tenantTable } from '../../../platform/index.js';

/** What the bulletin last saw, and where its message is. */
export const Bulletin = defineEntity({
  name: 'MinecraftBulletin',
  ...tenantTable('minecraft_bulletins'),
  properties: {
    guildId: column.id().primary(),
    address: p.text(),
    isOnline: p.boolean(),
    /** When the server was first seen in this state. */
    since: column.instant(),
    checkedAt: column.instant(),
    channelId: column.id(),
    messageId: column.id().nullable(),
    /** Of what the message shows, so that it is not edited to say the same. */
    digest: p.text().nullable(),
    drawnAt: column.instant().nullable(),
  },
});
export type Bulletin = InferEntity<typeof Bulletin>;
