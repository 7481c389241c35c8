import { invalidRequest } from '../../../platform/index.js';
import { Curve, MAX_XP, type Preset, PRESETS } from '../leveling/index.js';
import type { FileRows } from './reading/rows.js';
import type { ImportOptions } from './report.js';

/** The curve of a bot whose files give no level. */
const USUAL_CURVES: Record<string, Preset | undefined> = {
  mee6: 'mee6',
  lurkr: 'lurkr',
  amari: 'amari',
  polaris: 'polaris',
  tatsu: 'tatsu',
  activityrank: 'activityrank',
  blahaj: 'quadratic',
  discord_leveling_system: 'mee6',
};

export interface LevelMatch {
  readonly levelChanges: number | null;
  readonly matchingCurve: Preset | null;
}

/** Compares the file's levels with this guild's curve. To keep levels, it rewrites the amounts. */
export function matchLevels(
  { format, amounts, voiceAmounts, levels }: FileRows,
  own: Curve,
  options: ImportOptions,
): LevelMatch {
  const keepsAll = (curve: Curve): boolean =>
    amounts.every((xp, row) => levels[row] === -1 || curve.levelAt(xp) === levels[row]);
  const usual = options.source_curve ?? USUAL_CURVES[format];
  const hasLevels = levels.some((level) => level >= 0);
  const matching = hasLevels
    ? [...(usual ? [usual] : []), ...PRESETS].find((name) => keepsAll(Curve.of(name)))
    : usual;

  const sourceName = matching ?? usual;
  const source = sourceName && Curve.of(sourceName);
  if (!source && !(hasLevels && levels.every((level) => level >= 0))) {
    if (options.keep === 'levels')
      throw invalidRequest('source_curve: is needed to keep levels, since the file gives none');
    return { levelChanges: null, matchingCurve: null };
  }

  let levelChanges = 0;
  amounts.forEach((xp, row) => {
    const old = source?.progressAt(xp);
    const given = levels[row] ?? -1;
    const level = given >= 0 ? given : (old?.level ?? 0);
    if (options.keep === 'levels' && own.levelAt(xp) !== level) {
      const kept = xpAt(
        own,
        level,
        old?.level === level && old.levelSize ? old.xpIntoLevel / old.levelSize : 0,
      );
      voiceAmounts[row] = xp > 0 ? Math.floor(((voiceAmounts[row] ?? 0) / xp) * kept) : 0;
      amounts[row] = kept;
    }
    if (own.levelAt(amounts[row] ?? 0) !== level) levelChanges += 1;
  });
  return { levelChanges, matchingCurve: matching ?? null };
}

/** The XP for a level and a part of the way to the next. */
function xpAt(curve: Curve, level: number, part: number): number {
  const reached = Math.min(level, curve.topLevel);
  const [start, next] = [curve.xpFor(reached), curve.xpAfter(reached)];
  return Math.min(MAX_XP, start + Math.floor(((next ?? start) - start) * part));
}
