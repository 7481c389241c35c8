import { z } from 'zod';
import { defineEvent, id, timestamp } from '../../../../platform/index.js';
import { QueueEntry } from '../queue-entry.entities.js';

export const MAX_QUEUE_TOPIC = 200;

const REASONS = ['called', 'left', 'removed', 'cleared', 'disconnected', 'timed_out'] as const;
export type LeavingReason = (typeof REASONS)[number];

export interface Place extends QueueEntry {
  readonly position: number;
}

export const placeSchema = z
  .object({
    user_id: id,
    position: z.int(),
    topic: z.string().nullable(),
    joined_at: timestamp,
    expires_at: timestamp,
  })
  .meta({ id: 'VoiceQueueEntry' });

export function presentPlace(place: Place): z.input<typeof placeSchema> {
  return {
    user_id: place.userId,
    position: place.position,
    topic: place.topic ?? null,
    joined_at: place.joinedAt.toISOString(),
    expires_at: place.expiresAt.toISOString(),
  };
}

export const queueJoined = defineEvent({
  type: 'voice_queue.joined',
  summary: 'A member joined the voice queue',
  data: placeSchema,
});

export const queueLeft = defineEvent({
  type: 'voice_queue.left',
  summary: 'A member was called, or lost their place in the voice queue',
  data: z.object({ user_id: id, reason: z.enum(REASONS), waited_seconds: z.int() }),
});
