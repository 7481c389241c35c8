import type { z } from 'zod';

/** Something that happens in a guild, which its webhooks and its event feed report. */
export interface EventType<Data = unknown> {
  /** `noun.verb`, in the past tense. Part of the API's contract. */
  readonly type: string;
  readonly summary: string;
  readonly description?: string;
  /** It tells of a private channel. Without a `channel_id`, only those who see every channel get it. */
  readonly isPrivate?: boolean;
  /** snake_case JSON, as the API writes it. Keep it under 20 kB. */
  readonly data: z.ZodType<unknown, Data>;
}

export function defineEvent<Data>(event: EventType<Data>): EventType<Data> {
  if (!/^[a-z_]+(\.[a-z_]+)+$/.test(event.type)) {
    throw new Error(`The event "${event.type}" must be named like "points.moved".`);
  }
  return event;
}
