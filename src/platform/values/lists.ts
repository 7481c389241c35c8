import { text } from './text.js';

const SEPARATORS = [/\n/, /\|/, /,/];

/** Splits at line breaks, bars or commas, whichever the text has first in that order; else at spaces. */
export function splitList(typed: string): string[] {
  const list = typed.trim().replace(/^["“](.*)["”]$/s, '$1');
  const separator = SEPARATORS.find((candidate) => candidate.test(list)) ?? /\s+|(?<=>)(?=<@)/;
  return list
    .split(separator)
    .map((entry) => entry.trim())
    .filter(Boolean);
}

/** A list as a person types it. Pipe it into the schema of its entries. */
export function typedList(maxLength: number) {
  return text(maxLength).transform(splitList);
}

/** The id in text that is one mention of a user, and nothing else. */
export function mentionedUserId(entry: string): string | undefined {
  return /^<@!?([1-9]\d{0,18})>$/.exec(entry)?.[1];
}
