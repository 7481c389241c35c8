import { z } from 'zod';
import { type GuildContext } from '../../tenancy/context.js';
import { id, isId } from '../../values/ids.js';
import { storable } from '../../values/text.js';
import { option } from './options.js';

export const MAX_LISTED_ROLES = 20;

/** Emptying a field in Discord, where an option that is left out keeps its value. */
export function unlessNone(typed: string | undefined): string | null | undefined {
  return typed?.trim().toLowerCase() === 'none' ? null : typed;
}

/** A role option cannot be emptied either, so @everyone stands for no role. */
export function unlessEveryone(
  { guildId }: GuildContext,
  role: { id: string } | undefined,
): string | null | undefined {
  return role?.id === guildId ? null : role?.id;
}

/** Zero stands for no limit. */
export function unlessZero(limit: number | undefined): number | null | undefined {
  return limit === 0 ? null : limit;
}

/** A partial change: the fields that are `undefined` stay as they were. */
export function withChanges<T extends object>(before: T, changes: NoInfer<Partial<T>>): T {
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  return { ...before, ...Object.fromEntries(given) };
}

export function namesEachRoleOnce(list: readonly { roleId: string }[]): boolean {
  return new Set(list.map(({ roleId }) => roleId)).size === list.length;
}

/** Reads `@VIP:100, @Member:50`, or `none`. Discord sends each role as a mention. */
export function roleList<Value>(value: z.ZodType<Value, string>) {
  const form = 'must be like @VIP:3, @Member:2, with each role picked from the list';
  const entry = z.object({ roleId: z.string(form).refine(isId, form), value });
  return z
    .string()
    .transform((typed): unknown[] =>
      (unlessNone(typed)?.split(',') ?? []).map((part) => {
        const [, roleId, number = '1'] = /^(?:<@&)?(\d+)>?\s*:\s*(\S+)$/.exec(part.trim()) ?? [];
        return { roleId, value: number };
      }),
    )
    .pipe(z.array(entry).max(MAX_LISTED_ROLES, `must name at most ${MAX_LISTED_ROLES} roles`))
    .refine(namesEachRoleOnce, 'must name each role once');
}

export function idOption(description: string) {
  return option.parsed(description, z.string().trim().pipe(id));
}

/** An `ilike` pattern for names that hold what was typed. */
export function containing(typed: string): string {
  return `%${storable(typed).replace(/[\\%_]/g, '\\$&')}%`;
}
