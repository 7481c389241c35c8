import { z } from 'zod';
import { id, listOf, pageQuery, text } from '../../../../platform/index.js';
import { MAX_XP, TOP_LEVEL } from '../curves.js';
import type { MemberLevel } from '../levels.service.js';
import type { SyncProgress } from '../level-sync.service.js';
import type { UnearnedPreview } from '../unearned-roles.service.js';

export const topQuery = pageQuery.extend({
  period: z.enum(['all', 'month', 'week']).default('all'),
});

export const placeList = listOf(
  'LevelPlace',
  z.object({
    rank: z.int(),
    user_id: id,
    display_name: z.string().nullable(),
    xp: z.int().meta({ description: 'In the period.' }),
    level: z.int(),
  }),
);

export const levelSchema = z
  .object({
    user_id: id,
    xp: z.int().meta({ description: 'Whole points, where levels follow the points balance.' }),
    level: z.int(),
    rank: z.int().nullable(),
    text_xp: z.int(),
    voice_xp: z.int(),
    xp_into_level: z.int(),
    level_size: z.int().nullable().meta({ description: 'Null at the highest level.' }),
  })
  .meta({ id: 'MemberLevel' });

export function presentLevel({
  userId,
  xp,
  level,
  rank,
  textXp,
  voiceXp,
  xpIntoLevel,
  levelSize,
}: MemberLevel): z.input<typeof levelSchema> {
  return {
    user_id: userId,
    xp,
    level,
    rank,
    text_xp: textXp,
    voice_xp: voiceXp,
    xp_into_level: xpIntoLevel,
    level_size: levelSize,
  };
}

export const changeBody = z.union(
  [
    z.strictObject({
      add: z
        .int()
        .min(-MAX_XP)
        .max(MAX_XP)
        .meta({ description: 'Negative to take XP away, down to zero.' }),
    }),
    z.strictObject({ set: z.int().min(0).max(MAX_XP) }),
    z.strictObject({ level: z.int().min(0).max(TOP_LEVEL) }),
  ],
  'must have exactly one of add, set and level, as a whole number',
);

export const preferencesSchema = z
  .object({ participate: z.boolean(), pinged: z.boolean() })
  .meta({ id: 'LevelingPreferences' });
export const preferencesBody = z.strictObject(preferencesSchema.shape).partial();

export const resetBody = z.strictObject({
  confirm: z.literal(true, "must be true, since this clears everyone's XP"),
});
export const clearedSchema = z.object({ members: z.int() }).meta({ id: 'ClearedXp' });

export const syncSchema = z
  .object({ total: z.int(), done: z.int(), role_changes_waiting: z.int(), finished: z.boolean() })
  .meta({ id: 'LevelSync' });

export function presentSync({
  total,
  done,
  roleChangesWaiting,
  isFinished,
}: SyncProgress): z.input<typeof syncSchema> {
  return { total, done, role_changes_waiting: roleChangesWaiting, finished: isFinished };
}

export const unearnedSchema = z
  .object({
    members: z.int(),
    roles: z.array(z.object({ role_id: id, members: z.int() })),
    confirmation: z.string().meta({ description: 'Send it back to have exactly these taken.' }),
  })
  .meta({ id: 'UnearnedLevelRoles' });

export const takeUnearnedBody = z.strictObject({ confirmation: text(100) });

export function presentUnearned(preview: UnearnedPreview): z.input<typeof unearnedSchema> {
  const roles = preview.roles.map(({ roleId, members }) => ({ role_id: roleId, members }));
  return { ...preview, roles };
}
