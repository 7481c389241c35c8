import type { RawBuilder } from 'kysely';
import { formatDuration } from '../values/duration.js';

type Values = Readonly<Record<string, string | number | null>>;

interface ExpiryOptions {
  /** The rows and what their age counts from, for the manual: "Duels, from their end". */
  readonly what: string;
  /** The column that the age counts from, or a condition that holds for rows older than `cutoff`. */
  readonly from: string | ((cutoff: Date) => RawBuilder<unknown>);
  /** A further condition, in SQL. */
  readonly only?: string;
  /**
   * How the sweep finds the rows. Without it, the table is read through in parts.
   * - `index`: an index begins with the column.
   * - `guild`: the key is the guild and then the column. A condition may name `guilds.guild_id`.
   */
  readonly foundBy?: 'index' | 'guild';
}

export interface Expiry extends ExpiryOptions {
  readonly keepMs: number;
  /** Written in place of deleting the rows. */
  readonly blank?: Values;
}

interface Stay {
  readonly because: string;
}

export type RetentionRule = Expiry | Stay;

export function deletedAfter(keepMs: number, options: ExpiryOptions): RetentionRule {
  return { ...options, keepMs };
}

export function blankedAfter(keepMs: number, blank: Values, options: ExpiryOptions): RetentionRule {
  return { ...options, keepMs, blank };
}

/** For rows that no age removes. Say what bounds them, or why they are needed, as a sentence. */
export function stays(because: string): RetentionRule {
  return { because };
}

export function retentionPeriod(keepMs: number): string {
  return keepMs === 0 ? 'Until the next sweep' : formatDuration(keepMs);
}

export const ONE_PER_GUILD = stays('At most one row for each server.');
export const ONE_PER_MEMBER = stays('At most one row for each member.');
