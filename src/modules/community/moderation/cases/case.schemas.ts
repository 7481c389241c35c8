import { z } from 'zod';
import { actorSchema, defineEvent, id, timestamp } from '../../../../platform/index.js';
import { type Case, CASE_STATUSES, CASE_TYPES } from './case.entities.js';

const caseShape = {
  id: id.meta({
    description: "The case's number, counted from 1 in each guild.",
    examples: ['12'],
  }),
  type: z.enum(CASE_TYPES),
  status: z.enum(CASE_STATUSES),
  user_id: id,
  user_name: z.string().meta({ description: 'Their username at the time.' }),
  actor: actorSchema,
  actor_name: z.string().nullable(),
  reason: z.string().nullable(),
  notified: z
    .boolean()
    .nullable()
    .meta({ description: 'Whether the direct message arrived. Null until one is tried.' }),
  awaits_return: z.boolean().meta({
    description: 'The member is away. The case, or its withdrawal, reaches them when they return.',
  }),
  created_at: timestamp,
  expires_at: timestamp.nullable(),
  ended_at: timestamp.nullable(),
  ended_by: id.nullable(),
};

export const caseSchema = z.object(caseShape).meta({ id: 'ModerationCase' });

export function presentCase(record: Case): z.infer<typeof caseSchema> {
  return {
    id: record.id,
    type: record.type,
    status: record.status,
    user_id: record.userId,
    user_name: record.userName,
    actor: { type: record.actorType, id: record.actorId ?? null },
    actor_name: record.actorName ?? null,
    reason: record.reason ?? null,
    notified: record.isNotified ?? null,
    awaits_return: record.awaitsReturn && record.status !== 'replaced',
    created_at: record.createdAt.toISOString(),
    expires_at: record.expiresAt?.toISOString() ?? null,
    ended_at: record.endedAt?.toISOString() ?? null,
    ended_by: record.endedBy ?? null,
  };
}

const data = z.object(caseShape);

export const caseOpened = defineEvent({
  type: 'case.opened',
  summary: 'A moderation case was opened',
  data,
});
export const caseUpdated = defineEvent({
  type: 'case.updated',
  summary: "A moderation case's reason was changed, or a replaced case is active again",
  data,
});
export const caseEnded = defineEvent({
  type: 'case.ended',
  summary: 'A moderation case expired, or was lifted, replaced or withdrawn',
  data,
});
