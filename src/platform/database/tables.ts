import { p } from '@mikro-orm/core';
import { type RawBuilder, sql } from 'kysely';

/** Owns nothing and is no superuser, so row-level security always binds it. */
export const TENANT_ROLE = 'galvan_tenant';
export const TENANT_VARIABLE = 'galvan.guild_id';

/** The `guild_id` of rows that belong to the platform. No guild has this id. */
export const NO_GUILD = '0';

/** Spread into an entity whose rows belong to guilds: each sees its own and nothing else. */
export function tenantTable(tableName: string) {
  const ownGuild = `guild_id = nullif(current_setting('${TENANT_VARIABLE}', true), '')::bigint`;
  return {
    tableName,
    rowLevelSecurity: true,
    policies: [{ name: 'own_guild', using: ownGuild, check: ownGuild }],
  };
}

/** Spread into an entity that only the system scope may touch: no policy lets a guild in. */
export function systemTable(tableName: string) {
  return { tableName, rowLevelSecurity: true };
}

export const column = {
  id: () => p.bigint('string').autoincrement(false),
  ids: () => p.array().columnType('bigint[]'),
  /** Money, in the book's smallest unit. */
  amount: () => p.bigint('bigint'),
  count: () => p.bigint('number'),
  instant: () => p.datetime(3),
};

export function idArray(ids: Iterable<string>): RawBuilder<unknown> {
  return sql`${`{${[...ids].join(',')}}`}::bigint[]`;
}
