import { z } from 'zod';
import { id } from '../values/ids.js';
import { timestamp } from '../values/text.js';
import type { StoredEvent } from './event.entities.js';

export const envelopeFields = {
  id: id.meta({ description: 'The same on every delivery and in the feed.' }),
  type: z.string(),
  timestamp,
  guild_id: id,
  data: z.unknown(),
};

/** The OpenAPI document replaces this with the union of every module's events. */
export const eventSchema = z.looseObject(envelopeFields).meta({ id: 'Event' });

export function presentEvent(event: StoredEvent) {
  return {
    id: event.id,
    type: event.type,
    timestamp: event.createdAt.toISOString(),
    guild_id: event.guildId,
    data: event.data,
  };
}
