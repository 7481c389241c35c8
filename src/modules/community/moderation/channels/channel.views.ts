import {
  type Card,
  channelMention,
  escapeText,
  formatDuration,
  plural,
  quote,
  SECOND,
} from '../../../../platform/index.js';

/** Leaves room in the card's 4,096 characters for the reason. */
const LONGEST_LIST = 3000;
const CHANNELS_IN_A_LINE = 20;

export interface LockOutcome {
  /** The names of the permissions by which members can still write. */
  readonly leftOpen: string[];
}

function stillOpen(leftOpen: readonly string[]): string {
  return `Members can still use: ${leftOpen.join(', ')}. Discord lets the bot deny only what it has itself, so give that to the bot's role and lock again.`;
}

export function lockCard(
  channelId: string,
  reason?: string,
  leftOpen: readonly string[] = [],
): Card {
  const isPartial = leftOpen.length > 0;
  const state = isPartial ? `is only partly closed. ${stillOpen(leftOpen)}` : 'is closed for now.';
  return {
    tone: 'warning',
    title: isPartial ? 'Channel partly locked' : 'Channel locked',
    description: `${channelMention(channelId)} ${state}${quote(reason)}`,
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
  readonly partlyOpen: ({ channelId: string } & LockOutcome)[];
}

/** The channels in `hidden` are counted, and not named. */
export function lockdownCard(
  { channelIds, failures, partlyOpen }: LockdownReport,
  isOn: boolean,
  reason?: string,
  hidden: readonly string[] = [],
): Card {
  const troubles = [
    ...failures,
    ...partlyOpen.map(({ channelId, leftOpen }) => ({ channelId, detail: stillOpen(leftOpen) })),
  ];
  const lines = [
    `${plural(channelIds.length, 'channel')} ${isOn ? 'locked' : 'released'}.${quote(reason)}`,
    ...(failures.length > 0 ? [`${plural(failures.length, 'channel')} could not be.`] : []),
    ...(partlyOpen.length > 0 ? [`${plural(partlyOpen.length, 'channel')} only in part.`] : []),
    ...troubleLines(troubles, hidden),
  ];
  return {
    tone: isOn || failures.length > 0 ? 'warning' : 'success',
    title: isOn ? 'Lockdown' : 'Lockdown removed',
    description: lines.join('\n'),
  };
}

/** Channels with the same trouble share a line. */
function troubleLines(
  troubles: readonly { channelId: string; detail: string }[],
  hidden: readonly string[],
): string[] {
  const visible = troubles.filter(({ channelId }) => !hidden.includes(channelId));
  const lines: string[] = [];
  let unnamed = troubles.length;
  for (const [detail, alike] of Map.groupBy(visible, (trouble) => trouble.detail)) {
    for (let from = 0; from < alike.length; from += CHANNELS_IN_A_LINE) {
      const part = alike.slice(from, from + CHANNELS_IN_A_LINE);
      const line = `${part.map(({ channelId }) => channelMention(channelId)).join(' ')} ${escapeText(detail)}`;
      if ([...lines, line].join('\n').length > LONGEST_LIST) break;
      lines.push(line);
      unnamed -= part.length;
    }
  }
  if (unnamed === 0) return lines;
  return [...lines, `Not named here, for lack of room or since you cannot see them: ${unnamed}.`];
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
