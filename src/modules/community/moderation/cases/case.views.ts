import {
  type Card,
  card,
  escapeText,
  formatDuration,
  linkButton,
  type Message,
  MINUTE,
  plural,
  quote,
  row,
  timeTag,
  truncate,
  userMention,
} from '../../../../platform/index.js';
import { actorName } from '../mod-log.service.js';
import {
  type Case,
  type CaseDraft,
  type CaseType,
  IN_DISCORD,
  isMadeInDiscord,
} from './case.entities.js';

const REASON_IN_LIST = 100;

const WORDS: Record<CaseType, { noun: string; done: string }> = {
  warn: { noun: 'Warning', done: 'warned in' },
  mute: { noun: 'Mute', done: 'muted in' },
  unmute: { noun: 'Unmute', done: 'unmuted in' },
  kick: { noun: 'Kick', done: 'kicked from' },
  ban: { noun: 'Ban', done: 'banned from' },
  temp_ban: { noun: 'Temporary ban', done: 'banned from' },
  soft_ban: { noun: 'Soft ban', done: 'removed from' },
  unban: { noun: 'Unban', done: 'unbanned from' },
};

function isRelief(type: CaseType): boolean {
  return type === 'unban' || type === 'unmute';
}

function person({ userId, userName }: CaseDraft): string {
  return `${userMention(userId)} (${escapeText(userName)})`;
}

function term({ createdAt, expiresAt }: Case): { name: string; value: string }[] {
  if (!expiresAt) return [];
  const length = expiresAt.getTime() - createdAt.getTime();
  // The case is written a moment after its end was fixed.
  const rounded = length > MINUTE ? Math.round(length / MINUTE) * MINUTE : length;
  return [{ name: 'Until', value: `${timeTag(expiresAt, 'f')} (${formatDuration(rounded)})` }];
}

/** Without who did it, which the log adds. */
export function caseEntry(record: Case, news = ''): Card {
  const { id, type, status, reason, isNotified, awaitsReturn } = record;
  return {
    tone: status === 'active' ? 'warning' : 'success',
    title: `Case #${id} · ${WORDS[type].noun}${news && ` ${news}`}`,
    description: person(record) + quote(reason),
    fields: [
      ...(status === 'active' ? term(record) : []),
      ...(isNotified === false
        ? [{ name: 'Direct message', value: 'Could not be delivered' }]
        : []),
      ...(awaitsReturn && status !== 'replaced'
        ? [{ name: 'Not in the server', value: 'This reaches them when they return' }]
        : []),
    ].map((field) => ({ ...field, inline: true })),
  };
}

export function authorOf(record: Case): string {
  if (isMadeInDiscord(record)) return IN_DISCORD.actorName;
  return actorName({ type: record.actorType, id: record.actorId ?? null });
}

export function caseCard(record: Case): Card {
  const { status, endedAt, endedBy } = record;
  const entry = caseEntry(record);
  const ending = `${endedAt ? ` ${timeTag(endedAt)}` : ''}${endedBy ? ` by ${userMention(endedBy)}` : ''}`;
  return {
    ...entry,
    timestamp: record.createdAt.toISOString(),
    fields: [
      { name: 'By', value: authorOf(record), inline: true },
      { name: 'Status', value: status + ending, inline: true },
      ...(entry.fields ?? []),
    ],
  };
}

/** `mutedUntil` is when the last of the member's mutes ends. */
export function muteCard(record: Case, mutedUntil: Date | null): Card {
  const shown = caseCard(record);
  if (!mutedUntil || !record.expiresAt || mutedUntil <= record.expiresAt) return shown;
  const longer = { name: 'A longer mute stays', value: `Until ${timeTag(mutedUntil, 'f')}` };
  return { ...shown, fields: [...(shown.fields ?? []), longer] };
}

function caseLine(record: Case): string {
  const { id, type, status, createdAt, reason } = record;
  const parts = [`**#${id}** ${WORDS[type].noun}`, person(record), status, timeTag(createdAt)];
  return parts.join(' · ') + quote(reason && truncate(reason, REASON_IN_LIST));
}

export function caseList(title: string, cases: readonly Case[]): Card {
  return { title, description: cases.map(caseLine).join('\n') || 'There are none.' };
}

export interface Withdrawal {
  readonly withdrawn: readonly Case[];
  readonly refused: readonly { id: string; code: string; detail: string }[];
  /** Matching cases that were not tried, since one run takes only so many. */
  readonly remaining: number;
}

export function withdrawalCard({ withdrawn, refused, remaining }: Withdrawal): Card {
  const lines = [
    ...withdrawn.map(
      (record) =>
        `**#${record.id}** ${WORDS[record.type].noun} · ${person(record)}${record.awaitsReturn ? ' · lifted when they return' : ''}`,
    ),
    ...refused.map(({ id, detail }) => `**#${id}** stays active. ${escapeText(detail)}`),
    ...(remaining > 0 ? [`${plural(remaining, 'more case')} to go: run this again.`] : []),
  ];
  return {
    tone: refused.length > 0 || withdrawn.length === 0 ? 'warning' : 'success',
    title: `${plural(withdrawn.length, 'case')} withdrawn`,
    description: lines.join('\n') || 'No active case matches.',
  };
}

/** What the member is sent. It does not name the moderator. */
export function notice(
  { type, reason, expiresAt }: CaseDraft,
  guildName: string,
  appealUrl: string,
): Message {
  const lines = [
    expiresAt && `This ends ${timeTag(expiresAt)}.`,
    type === 'soft_ban' && 'Your recent messages were deleted. You may join again.',
    quote(reason).trim(),
  ];
  return card(
    {
      tone: isRelief(type) ? 'success' : 'warning',
      title: `You were ${WORDS[type].done} ${escapeText(guildName)}`,
      description: lines.filter(Boolean).join('\n'),
    },
    ...(appealUrl && !isRelief(type) ? [row(linkButton(appealUrl, 'Appeal'))] : []),
  );
}

export function caseNoun(type: CaseType): string {
  return WORDS[type].noun;
}
