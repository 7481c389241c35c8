import { z } from 'zod';
import { id, text, timestamp } from '../../../../platform/index.js';
import { OUTCOMES } from '../reported-activity.entities.js';

const MAX_BATCH = 100;
const MAX_VOLTAGE = 10_000;

const reportFields = {
  source: z
    .string()
    .regex(/^[a-z][a-z0-9_-]{0,31}$/, 'must be up to 32 lower-case letters, digits, - and _')
    .meta({ description: 'Names your program. Each has its own event ids.', examples: ['forum'] }),
  event_id: text(128).meta({
    description: 'Your own id for the event. It counts once in 90 days.',
    examples: ['post-4711'],
  }),
  user_id: id,
};

export const reportSchema = z
  .discriminatedUnion('type', [
    z
      .strictObject({
        type: z.literal('message'),
        ...reportFields,
        channel_id: id
          .optional()
          .meta({ description: 'Counts it as written there. Without one it is always tracked.' }),
        occurred_at: timestamp
          .optional()
          .meta({ description: 'What the cooldown compares: now, or up to 7 days ago.' }),
      })
      .meta({ id: 'MessageReport', description: 'Earns what a message in Discord would.' }),
    z
      .strictObject({
        type: z.literal('award'),
        ...reportFields,
        voltage: z.int().min(1).max(MAX_VOLTAGE),
      })
      .meta({ id: 'AwardReport', description: 'Earns the given voltage, with no cooldown.' }),
  ])
  .meta({ id: 'ActivityReport' });

export type Report = z.infer<typeof reportSchema>;

export const batchBody = z.strictObject({
  events: z
    .array(reportSchema)
    .min(1, 'must hold at least one event')
    .max(MAX_BATCH, `must hold at most ${MAX_BATCH} events`),
});

export const resultSchema = z
  .object({
    source: z.string(),
    event_id: z.string(),
    outcome: z.enum(OUTCOMES).meta({
      description:
        '`ruled_out` is the cooldown, an untracked or unknown channel or an ignored role.',
    }),
    voltage: z.int(),
    duplicate: z.boolean().meta({
      description: 'It was reported before. This is the first result, and earned nothing more.',
    }),
  })
  .meta({ id: 'ActivityResult' });

export type Result = z.infer<typeof resultSchema>;

export const batchResultSchema = z
  .object({ results: z.array(resultSchema).meta({ description: 'In the order of the events.' }) })
  .meta({ id: 'ActivityBatchResult' });
