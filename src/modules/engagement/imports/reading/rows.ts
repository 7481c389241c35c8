// Everything in this folder runs in a thread, and imports nothing of the application.

export type ImportKind = 'xp' | 'points';

export const MAX_ROWS = 1_000_000;
export const SHOWN_REFUSALS = 1000;

export interface ReadRequest {
  readonly file: Uint8Array;
  readonly kind: ImportKind;
  /** Picks the rows of a file that holds several guilds. */
  readonly guildId: string;
}

export interface RefusedRow {
  readonly line: number;
  readonly cause: string;
}

/** In columns, ordered by id. */
export interface FileRows {
  readonly format: string;
  readonly userIds: BigInt64Array;
  /** XP in all, or hundredths of a point. */
  readonly amounts: Float64Array;
  /** The part of the XP that came from voice. */
  readonly voiceAmounts: Float64Array;
  /** -1 where the file gives none. */
  readonly levels: Int32Array;
  readonly refusedCount: number;
  readonly refused: readonly RefusedRow[];
}

export type ReadResult = FileRows | { readonly unreadable: string };

/** A row as the file spells it. */
export interface RawRow {
  readonly line: number;
  readonly id: string;
  /** Added up. The first of two is text XP, and the second voice XP or the bank. */
  readonly amounts: readonly string[];
  readonly hasVoice?: boolean;
  readonly level?: string | undefined;
  readonly guildId?: string | undefined;
}

/** The file as a whole cannot be read. The message names the cause. */
export class Unreadable extends Error {}

export function quoted(value: string): string {
  return `"${value.length > 40 ? `${value.slice(0, 39)}…` : value}"`
    .replaceAll('\0', '')
    .toWellFormed();
}
