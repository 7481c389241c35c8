import type { ImportKind, RawRow } from './rows.js';

/** Normalizing a long run of accents takes quadratic time. */
const LONGEST_NAME = 200;

/** `Total XP`, `total_xp` and `totalXp` are one name. */
export function fieldName(header: string): string {
  return header
    .slice(0, LONGEST_NAME)
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^a-z]/g, '');
}

// In order of preference. Where `total_xp` exists, `xp` is only the part within the level.
const IDS = ['userid', 'memberid', 'discordid', 'discorduserid', 'id', 'uid'];
const AMOUNTS: Record<ImportKind, readonly (readonly string[])[]> = {
  xp: [
    ['textxp', 'voicexp'],
    ['totalxp'],
    ['membertotalxp'],
    ['xptotal'],
    ['totalexp'],
    ['xp'],
    ['exp'],
    ['experience'],
    ['totalscore'],
    ['score'],
    ['amount'],
  ],
  points: [
    ['total'],
    ['balance'],
    ['points'],
    ['cash', 'bank'],
    ['cash'],
    ['coins'],
    ['money'],
    ['amount'],
  ],
};
const LEVELS = ['level', 'memberlevel', 'lvl'];
const GUILDS = ['guildid', 'serverid'];

/** Which of a record's fields hold what, by their positions. */
export interface Layout {
  readonly id: number;
  readonly amounts: readonly number[];
  readonly hasVoice: boolean;
  readonly level: number;
  readonly guild: number;
}

function positionOf(names: readonly string[], wanted: readonly string[]): number {
  return wanted.map((name) => names.indexOf(name)).find((position) => position >= 0) ?? -1;
}

/** A position is -1, and the amounts are empty, where no field has a known name. */
export function layoutOf(names: readonly string[], kind: ImportKind): Layout {
  const amounts = AMOUNTS[kind].find((parts) => parts.every((part) => names.includes(part))) ?? [];
  return {
    id: positionOf(names, IDS),
    amounts: amounts.map((name) => names.indexOf(name)),
    hasVoice: amounts.includes('voicexp'),
    level: positionOf(names, LEVELS),
    guild: positionOf(names, GUILDS),
  };
}

export function rowOf(
  line: number,
  values: readonly string[],
  layout: Layout,
  id = values[layout.id] ?? '',
): RawRow {
  const amounts = layout.amounts.map((position) => values[position] ?? '');
  return {
    line,
    id,
    amounts,
    hasVoice: layout.hasVoice,
    level: values[layout.level],
    guildId: values[layout.guild],
  };
}
