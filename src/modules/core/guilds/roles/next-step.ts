import { SECOND } from '../../../../platform/index.js';
import type { Holding, RoleCall } from './role-state.entities.js';

/** For this long after a call, the gateway may still tell of the member as they were before it. */
export const GATEWAY_LAG_MS = 10 * SECOND;

/** What is known of one member's role. */
export interface RoleFacts {
  readonly userId: string;
  readonly isWanted: boolean;
  readonly holding: Holding;
  readonly givenAt: Date | null;
  readonly openCall: RoleCall | null;
  readonly presence: 'unknown' | 'gone' | 'rejoined' | 'pending' | 'here';
  readonly holds: boolean;
}

export interface Knowledge {
  readonly now: number;
  /** Without it, the directory hears of a member's roles only when they do something. */
  readonly hasMembersIntent: boolean;
}

/** A call to make, the holding to note without one, or a row to forget or to hand to the review. */
export type Step = RoleCall | 'look_up' | Holding | 'forget' | 'review';

export function needsDiscord(step: Step): step is RoleCall | 'look_up' {
  return step === 'give' || step === 'take' || step === 'look_up';
}

export function nextStep(facts: RoleFacts, knowledge: Knowledge): Step {
  const { isWanted, holding, openCall, presence, holds } = facts;
  if (presence === 'gone') return isWanted ? 'awaiting' : 'forget';
  if (presence === 'rejoined') return 'review';

  const isOurs = holding === 'given' || openCall === 'give';
  if (!isWanted) return isOurs && mayHold(facts, knowledge) ? 'take' : 'forget';

  if (presence === 'unknown') return 'look_up';
  if (holds && openCall !== 'take') return isOurs ? 'given' : 'own';
  // Any role would let them in without accepting the rules.
  if (presence === 'pending') return 'awaiting';
  return holding === 'refused' ? 'refused' : 'give';
}

function mayHold(
  { holds, presence, openCall, givenAt }: RoleFacts,
  { now, hasMembersIntent }: Knowledge,
): boolean {
  if (holds || presence === 'unknown' || openCall === 'give') return true;
  return givenAt ? now - givenAt.getTime() < GATEWAY_LAG_MS : !hasMembersIntent;
}
