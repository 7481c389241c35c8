import type { APIGuildMember } from 'discord-api-types/v10';
import { SECOND } from '../../../../platform/index.js';
import type { Case } from '../cases/case.entities.js';

// Discord keeps one timeout for a member, however many mutes they have. These are its rules.
// A timeout is given as its end in milliseconds, and none as 0.

type Mute = Pick<Case, 'expiresAt' | 'earlierTimeout'>;
type Awaited = Mute & Pick<Case, 'type' | 'status'>;

export function timeoutOf({ communication_disabled_until: until }: APIGuildMember): number {
  return until ? Date.parse(until) : 0;
}

export function endOf({ expiresAt }: Pick<Case, 'expiresAt'>): number {
  return expiresAt?.getTime() ?? 0;
}

/** Discord may round a time. */
export function isSameTimeout(a: number, b: number): boolean {
  return Math.abs(a - b) < SECOND;
}

/** When the last of these mutes ends, or a timeout that was set by hand before one of them. */
export function longestOf(mutes: readonly Mute[]): number {
  return Math.max(0, ...mutes.flatMap((mute) => [endOf(mute), earlierOf(mute)]));
}

/** A timeout that no withdrawn mute set is another's, and stays. Otherwise the rest hold. */
export function afterWithdrawal(
  current: number,
  withdrawn: readonly Mute[],
  active: readonly Mute[],
): number {
  if (!withdrawn.some((mute) => isSameTimeout(current, endOf(mute)))) return current;
  return Math.min(current, Math.max(longestOf(active), ...withdrawn.map(earlierOf)));
}

/** The timeout of someone who has come back, after all that the staff did meanwhile. */
export function afterReturn(
  current: number,
  awaited: readonly Awaited[],
  active: readonly Mute[],
): number {
  if (awaited.some(({ type }) => type === 'unmute')) return Math.max(0, ...active.map(endOf));
  const mutes = (status: Case['status']): Awaited[] =>
    awaited.filter((record) => record.type === 'mute' && record.status === status);
  return Math.max(
    afterWithdrawal(current, mutes('withdrawn'), active),
    ...mutes('active').map(endOf),
  );
}

function earlierOf({ earlierTimeout }: Mute): number {
  return earlierTimeout?.getTime() ?? 0;
}
