import { z } from 'zod';
import { defineEvent, id, timestamp } from '../../../../platform/index.js';
import { CHANGE_STATUSES, type RoleChange } from '../role-change.entities.js';

const shape = {
  id,
  role_id: id,
  status: z.enum(CHANGE_STATUSES),
  total: z.int().meta({ description: 'The people who lacked the role at the start.' }),
  given: z.int(),
  skipped: z.int().meta({ description: 'Those who left before their turn.' }),
  failure: z.string().nullable(),
  created_at: timestamp,
  ended_at: timestamp.nullable(),
};

export const changeSchema = z.object(shape).meta({ id: 'RoleChange' });

export function presentChange(change: RoleChange): z.infer<typeof changeSchema> {
  return {
    id: change.id,
    role_id: change.roleId,
    status: change.status,
    total: change.total,
    given: change.given,
    skipped: change.skipped,
    failure: change.failure ?? null,
    created_at: change.createdAt.toISOString(),
    ended_at: change.endedAt?.toISOString() ?? null,
  };
}

export const roleChangeEnded = defineEvent({
  type: 'role_change.ended',
  summary: 'A bulk role change finished, failed or was cancelled',
  data: z.object(shape),
});
