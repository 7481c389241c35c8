import { z } from 'zod';
import { defineEvent, id } from '../../../../platform/index.js';
import type { Bulletin } from '../bulletin.entities.js';
import { isSample } from '../ping/report.js';
import type { Status } from '../server-status.service.js';

export const statusSchema = z
  .object({
    address: z.string(),
    online: z.boolean(),
    offline_reason: z.string().nullable(),
    version: z.string().nullable(),
    motd: z.string().nullable().meta({ description: 'The message of the day, without colours.' }),
    player_count: z.int().nullable(),
    max_players: z.int().nullable(),
    player_names: z.array(z.string()),
    is_sample: z.boolean().meta({ description: 'More players may be online than are named.' }),
    checked_at: z.iso.datetime(),
  })
  .meta({ id: 'MinecraftStatus' });

export function presentStatus(status: Status): z.infer<typeof statusSchema> {
  const { address, report, checkedAt } = status;
  return {
    address,
    online: report !== undefined,
    offline_reason: status.report ? null : status.reason,
    version: report?.version ?? null,
    motd: report?.motd ?? null,
    player_count: report?.players?.online ?? null,
    max_players: report?.players?.max ?? null,
    player_names: [...(report?.names ?? [])],
    is_sample: report !== undefined && isSample(report),
    checked_at: checkedAt.toISOString(),
  };
}

export const bulletinSchema = z
  .object({
    channel_id: id
      .nullable()
      .meta({ description: 'Null, like the rest, while there is no bulletin.' }),
    message_id: id.nullable(),
    online: z.boolean().nullable(),
    since: z.iso
      .datetime()
      .nullable()
      .meta({ description: 'When the server was first seen in this state.' }),
    checked_at: z.iso.datetime().nullable(),
  })
  .meta({ id: 'MinecraftBulletin' });

export function presentBulletin(bulletin: Bulletin | null): z.infer<typeof bulletinSchema> {
  return {
    channel_id: bulletin?.channelId ?? null,
    message_id: bulletin?.messageId ?? null,
    online: bulletin?.isOnline ?? null,
    since: bulletin?.since.toISOString() ?? null,
    checked_at: bulletin?.checkedAt.toISOString() ?? null,
  };
}

export const statusChanged = defineEvent({
  type: 'minecraft.status_changed',
  summary: 'The Minecraft server went down or came back',
  description: 'The bulletin notices it, so a guild without one gets no such event.',
  data: z.object({ address: z.string(), online: z.boolean() }),
});
