import { time, userMention } from 'discord.js';

export { channelMention, roleMention, userMention } from 'discord.js';

/**
 * Makes a person's text show as they typed it: no formatting, link, heading or mention.
 * discord.js's `escapeMarkdown` leaves mentions live.
 */
export function escapeText(text: string): string {
  return text
    .replace(/[\\*_~`|[\]<>]/g, '\\$&')
    .replace(/^([^\S\n\r\u2028\u2029]*)([#-])/gm, '$1\\$2')
    .replace(/^([^\S\n\r\u2028\u2029]*\d+)\./gm, '$1\\.')
    .replace(/@(everyone|here)/g, '@\u200b$1');
}

/** A time that each reader sees in their own zone. `R` is relative, `f` a date with its time. */
export function timeTag(at: Date, style: 'R' | 'f' | 'D' | 't' = 'R'): string {
  return time(at, style);
}

/** A member in a list. A name is used where known: a mention of an uncached user shows as digits. */
export function memberName({
  userId,
  displayName,
}: {
  userId: string;
  displayName?: string | null;
}): string {
  return displayName ? escapeText(displayName) : userMention(userId);
}

const MEDALS = ['🥇', '🥈', '🥉'];

export function placeMark(rank: number): string {
  return MEDALS[rank - 1] ?? `\`#${rank}\``;
}

/** A person's reason, as a quote on a line of its own. Nothing if they gave none. */
export function quote(reason: string | null | undefined): string {
  return reason ? `\n> ${escapeText(reason.replace(/\s+/g, ' '))}` : '';
}
