import type { Db } from '../database/db.js';
import type { Urgency } from '../discord/budget/urgency.js';

export const ACTOR_TYPES = ['member', 'api_key', 'operator', 'system'] as const;

export interface Actor {
  readonly type: (typeof ACTOR_TYPES)[number];
  /** A Discord user's id or an API key's. The operator and the system have none. */
  readonly id: string | null;
  /** The scopes of the key that the actor came with, if it came with one. */
  readonly scopes?: readonly string[];
  /** The member whose place among the roles bounds the key. */
  readonly makerId?: string | null | undefined;
}

export const SYSTEM: Actor = { type: 'system', id: null };
export const OPERATOR: Actor = { type: 'operator', id: null, scopes: ['*'] };

/** Whose rank the actor has. A key would otherwise be a way round the order of the roles. */
export function rankedMemberOf({ type, id, makerId }: Actor): string | undefined {
  return (type === 'member' ? id : makerId) ?? undefined;
}

/** Something that was saved, but that the bot cannot act on until an admin mends it. */
export interface Warning {
  readonly code: string;
  readonly message: string;
  readonly fix: string;
}

/** The time in which earlier attempts of a job may have had an effect that was not recorded. */
export interface Doubt {
  readonly since: number;
  readonly until: number;
}

export interface Context {
  readonly db: Db;
  readonly actor: Actor;
  /** Names the request, interaction or job. It stays the same when that is tried again. */
  readonly cause: string;
  /** Of a job's calls to Discord. Without it, a person or a program awaits the answer. */
  readonly urgency?: Urgency | undefined;
  /** Of a job that is tried again. */
  readonly doubt?: Doubt | undefined;
  /** Collected for the reply to a request or an interaction. */
  readonly warnings?: Warning[];
}

/** Work for one guild. */
export interface GuildContext extends Context {
  readonly guildId: string;
}

/** Work across guilds, outside row-level security. */
export interface SystemContext extends Context {
  readonly scope: 'system';
}

/** Runs the work in the transaction under way, or in a new one. */
export function inTransaction<C extends Context, T>(
  ctx: C,
  work: (tx: C) => Promise<T>,
): Promise<T> {
  return ctx.db.transaction((db) => work({ ...ctx, db }));
}

/** Runs work whose failure the caller catches: only that work is undone. */
export function attempt<C extends Context, T>(ctx: C, work: (tx: C) => Promise<T>): Promise<T> {
  return ctx.db.attempt((db) => work({ ...ctx, db }));
}

/** Lets system work call a guild's use case inside its own transaction. */
export function onBehalfOf(
  { db, actor, cause, urgency }: SystemContext,
  guildId: string,
): GuildContext {
  return { db, actor, cause, urgency, guildId };
}
