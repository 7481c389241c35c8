import { randomInt } from 'node:crypto';
import { z } from 'zod';
import { invalidRequest, plural, text } from '../../../platform/index.js';

export const MAX_ENTRIES = 200;
export const MAX_COUNT = 100;
const MAX_WEIGHT = 1_000_000;
const WEIGHT_ERROR = `a weight must be a number from 0.01 to ${MAX_WEIGHT}`;

export function listSchema<Entry extends z.ZodType>(entry: Entry) {
  return z
    .array(entry)
    .min(1, 'must have at least one entry')
    .max(MAX_ENTRIES, `must have at most ${MAX_ENTRIES} entries`);
}

export const nameSchema = text(100);
export const entrySchema = z.strictObject({
  name: nameSchema,
  weight: z.number(WEIGHT_ERROR).min(0.01, WEIGHT_ERROR).max(MAX_WEIGHT, WEIGHT_ERROR).default(1),
});
export type Entry = z.output<typeof entrySchema>;

/** `Alice:3`. A name alone weighs 1. */
export function readWeighted(typed: string): z.input<typeof entrySchema> {
  const colon = typed.lastIndexOf(':');
  if (colon < 0) return { name: typed };
  return { name: typed.slice(0, colon).trim(), weight: Number(typed.slice(colon + 1)) };
}

export function evenly(names: readonly string[]): Entry[] {
  return names.map((name) => ({ name, weight: 1 }));
}

/** Weights count to a hundredth, so the draw is in whole numbers and exactly fair. */
export function draw(entries: readonly Entry[], count: number, allowsDuplicates = false): string[] {
  if (!allowsDuplicates && count > entries.length) {
    throw invalidRequest(
      `count: the list has only ${plural(entries.length, 'entry', 'entries')}. Ask for fewer, or allow duplicates`,
    );
  }
  const urn = entries.map(({ name, weight }) => ({ name, tickets: Math.round(weight * 100) }));
  return Array.from({ length: count }).flatMap(() => {
    let ticket = randomInt(urn.reduce((sum, { tickets }) => sum + tickets, 0));
    const at = urn.findIndex(({ tickets }) => (ticket -= tickets) < 0);
    return (allowsDuplicates ? urn.slice(at, at + 1) : urn.splice(at, 1)).map(({ name }) => name);
  });
}

export interface Teams {
  readonly teams: string[][];
  readonly leftOver: string[];
}

/** As many full teams as the list allows, unless a number is given. */
export function drawTeams(names: readonly string[], size: number, wanted?: number): Teams {
  const count = wanted ?? Math.max(1, Math.floor(names.length / size));
  if (count * size > names.length) {
    throw invalidRequest(
      `list: needs ${count * size} entries for ${plural(count, 'team')} of ${size}, and has ${names.length}`,
    );
  }
  const shuffled = draw(evenly(names), names.length);
  return {
    teams: Array.from({ length: count }, () => shuffled.splice(0, size)),
    leftOver: shuffled,
  };
}
