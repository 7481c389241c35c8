import {
  type Card,
  channelMention,
  escapeText,
  formatDuration,
  plural,
  quote,
  SECOND,
} from '../../../platform/index.js';

const SHOWN_FAILURES = 15;

export function lockCard(channelId: string, reason?: string): Card {
  return {
    tone: 'warning',
    title: 'Channel locked',
    description: `${channelMention(channelId)} is closed for now.${quote(reason)}`,
  };
}

export function unlockCard(channelId: string, isStillLocked = false): Card {
  const state = isStillLocked ? 'opens when the lockdown is removed' : 'has its permissions back';
  return {
    tone: 'success',
    title: 'Channel unlocked',
    description: `${channelMention(channelId)} ${state}.`,
  };
}

export function slowmodeCard(channelId: string, seconds: number): Card {
  const pace =
    seconds > 0
      ? `takes one message from each member every ${formatDuration(seconds * SECOND)}`
      : 'has no slowmode';
  return {
    tone: 'success',
    title: 'Slowmode',
    description: `${channelMention(channelId)} ${pace}.`,
  };
}

export interface LockdownReport {
  readonly channelIds: string[];
  readonly failures: { channelId: string; code: string; detail: string }[];
}

export function lockdownCard(
  { channelIds, failures }: LockdownReport,
  isOn: boolean,
  reason?: string,
): Card {
  const lines = [
    `${plural(channelIds.length, 'channel')} ${isOn ? 'locked' : 'released'}.${quote(reason)}`,
    ...(failures.length > 0 ? [`${plural(failures.length, 'channel')} could not be:`] : []),
    ...failures
      .slice(0, SHOWN_FAILURES)
      .map(({ channelId, detail }) => `${channelMention(channelId)} ${escapeText(detail)}`),
  ];
  return {
    tone: isOn || failures.length > 0 ? 'warning' : 'success',
    title: isOn ? 'Lockdown' : 'Lockdown removed',
    description: lines.join('\n'),
  };
}

export interface Cleared {
  readonly deleted: number;
  /** Why it stopped before it had deleted all that it found. */
  readonly stoppedBy: string | null;
}

export function clearedCard(channelId: string, { deleted, stoppedBy }: Cleared): Card {
  return {
    tone: stoppedBy ? 'warning' : 'success',
    title: `${plural(deleted, 'message')} deleted`,
    description: `In ${channelMention(channelId)}.${stoppedBy ? ` ${escapeText(stoppedBy)}` : ''}`,
  };
}
