import { type RawBuilder, sql } from 'kysely';
import type { Entity } from '../database/orm.js';
import type { RetentionRule } from './retention-rules.js';
import type { Limit } from './limit.js';

/** An SQL condition that picks one member's rows. */
export type MemberRows = (userId: string) => RawBuilder<unknown>;

type Rules = RetentionRule | readonly RetentionRule[];

interface GuildDataOptions {
  /** When the rows go, or why they stay. */
  readonly retention: Rules;
  /** Columns that no export shows, such as hashes. `all` leaves the table out. */
  readonly secret?: readonly string[] | 'all';
  /** Why the rows outlive their guild's erasure, as a sentence. Without it they are deleted. */
  readonly outlivesGuild?: string;
  /** The bot cannot work without these rows, so they go only once it has been removed. */
  readonly neededWhileInstalled?: boolean;
  /** Columns in which a member's id stays after their erasure. If it does, they are told why. */
  readonly mentions?: { readonly in: readonly string[]; readonly because: string };
}

interface MemberDataOptions extends GuildDataOptions {
  /** The column that holds the member's id, or a condition. `user_id` unless given. */
  readonly by?: string | MemberRows;
  /** Columns about other people, which the member's own export leaves out. */
  readonly aboutOthers?: readonly string[];
  /** Erasure writes these values, in place of deleting the rows. */
  readonly blank?: Readonly<Record<string, string | number | null>>;
  /** Erasure leaves rows alone: all of them, or those `where` this SQL holds. The member is told why. */
  readonly keep?: { readonly because: string; readonly where?: string };
  /** The limits that are counted from these rows. What was used of them outlasts an erasure. */
  readonly limits?: readonly Limit[];
}

export interface MemberData extends Pick<
  MemberDataOptions,
  'aboutOthers' | 'blank' | 'keep' | 'limits'
> {
  readonly rows: MemberRows;
}

/** What a table holds, which decides how it is exported and erased. */
export interface TableData extends GuildDataOptions {
  readonly table: string;
  /** The entity's properties. */
  readonly fields: readonly string[];
  readonly retention: readonly RetentionRule[];
  readonly owner: 'guild' | 'platform';
  readonly member?: MemberData;
}

/** A guild's table with rows about members. They are exported and erased with either. */
export function memberData(
  entity: Entity,
  { by = 'user_id', aboutOthers, blank, keep, limits, ...options }: MemberDataOptions,
): TableData {
  const rows: MemberRows = typeof by === 'string' ? (userId) => sql`${sql.id(by)} = ${userId}` : by;
  return { ...guildData(entity, options), member: { rows, aboutOthers, blank, keep, limits } };
}

/** A guild's table that is about no member. It is exported and erased with the guild. */
export function guildData(entity: Entity, options: GuildDataOptions): TableData {
  const retention = [options.retention].flat();
  const { tableName: table, properties } = entity.meta;
  return { ...options, retention, table, fields: Object.keys(properties), owner: 'guild' };
}

/** The operator's table, which no guild exports or erases. Say what it holds of people, if anything. */
export function platformData(entity: Entity, holds: string, retention: Rules): TableData {
  return {
    ...guildData(entity, { retention, secret: 'all', outlivesGuild: holds }),
    owner: 'platform',
  };
}

/** For `mentions`: free text and records that belong to someone else. */
export const WRITTEN_BY_OTHERS = 'What others wrote about you stays as long as their own record.';

/** For `by`: rows whose JSON column has the member's id anywhere in it. */
export function mentionedIn(column: string): MemberRows {
  return (userId) => sql`strpos(${sql.id(column)}::text, ${`"${userId}"`}) > 0`;
}

export function limitsOf(tables: readonly TableData[]): Limit[] {
  return tables.flatMap(({ member }) => member?.limits ?? []);
}

/** Everything that a member's erasure can leave, as sentences to them. */
export function whatCanStay(tables: readonly TableData[]): string[] {
  const causes = [
    ...tables.flatMap(({ member }) => member?.keep ?? []),
    ...limitsOf(tables),
    ...tables.flatMap(({ mentions }) => mentions ?? []),
  ];
  return [...new Set(causes.map(({ because }) => because))];
}
