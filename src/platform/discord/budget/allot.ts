import { MINUTE } from '../../clock.js';
import { URGENCIES, type Urgency } from './urgency.js';

/** Discord's second, and some for calls that arrive closer together than they left. */
const WINDOW_MS = 1040;
/** Each 429 for the global limit shows that this was too little, and adds to it for a while. */
const SLACK = { stepMs: 30, mostMs: 300, stepLastsMs: 5 * MINUTE };
/** One call in this many goes to work that would otherwise be passed over. */
export const SPARE_CALL_EVERY = 12;
/** A process that has not asked again by then no longer holds others back. */
const WISH_LASTS_MS = 400;
const LONGEST_PAUSE_MS = 100;

/** What all processes share. It is stored as JSON. */
export interface Usage {
  /** When calls were allowed during the last window, and how many. Oldest first. */
  calls: [at: number, count: number][];
  /** What each process still has calls waiting for. */
  wishes: Record<string, { urgencies: Urgency[]; until: number }>;
  /** Calls in a row that passed less urgent ones over. */
  streak: number;
  /** The urgency that got the last spare call. */
  lastSpared: Urgency;
  /** The earliest time for the next call of background work, once the budget is tight. */
  nextSlotAt: number;
  /** When the last of the slack runs out. */
  slackUntil?: number;
}

export function noUsage(): Usage {
  return { calls: [], wishes: {}, streak: 0, lastSpared: 'waiting', nextSlotAt: 0 };
}

export interface Request {
  readonly processId: string;
  /** How many of its calls wait. */
  readonly demand: ReadonlyMap<Urgency, number>;
  /** Calls a second, for all processes together. */
  readonly limit: number;
  readonly now: number;
  /** Whether Discord has said, since the last request, that the global limit was passed. */
  readonly wasLimited?: boolean;
}

export interface Allotment {
  /** One entry for each call that may go now. */
  readonly allowed: Urgency[];
  readonly askAgainInMs: number;
}

/**
 * Decides which of a process's calls may go now, and writes that into `usage`. The most urgent call
 * of any process goes first. Once half of the limit is used, background calls are spaced evenly, so
 * that a person's call never finds the whole second spent in its first moment.
 */
export function allot(usage: Usage, request: Request): Allotment {
  const { processId, demand, limit, now } = request;
  const windowMs = WINDOW_MS + slackOf(usage, request);
  forgetOld(usage, request, windowMs);
  const left = new Map(demand);
  const isOwn = (urgency: Urgency): boolean => (left.get(urgency) ?? 0) > 0;
  const elsewhere = Object.values(usage.wishes).flatMap(({ urgencies }) => urgencies);
  const slotMs = windowMs / limit;
  const usedBefore = usage.calls.reduce((sum, [, count]) => sum + count, 0);

  const allowed: Urgency[] = [];
  while (usedBefore + allowed.length < limit) {
    const wanted = URGENCIES.filter((urgency) => isOwn(urgency) || elsewhere.includes(urgency));
    const next = nextOf(wanted, usage);
    if (!next || !isOwn(next)) break;
    const isTight = usedBefore + allowed.length >= limit / 2;
    if (isTight && wanted[0] !== 'waiting' && usage.nextSlotAt > now) break;

    // A slot that was missed by a moment is made up for, or late wake-ups would waste the budget.
    const slotAt = isTight ? Math.max(usage.nextSlotAt, now - LONGEST_PAUSE_MS) : now;
    usage.nextSlotAt = Math.min(slotAt + slotMs, now + 2 * slotMs);
    if (next !== wanted[0]) usage.lastSpared = next;
    usage.streak = next === wanted[0] && wanted.length > 1 ? usage.streak + 1 : 0;
    left.set(next, (left.get(next) ?? 0) - 1);
    allowed.push(next);
  }

  if (allowed.length > 0) usage.calls.push([now, allowed.length]);
  const urgencies = URGENCIES.filter(isOwn);
  if (urgencies.length > 0) usage.wishes[processId] = { urgencies, until: now + WISH_LASTS_MS };
  const isSpent = usedBefore + allowed.length >= limit;
  const freeAt = isSpent ? (usage.calls[0]?.[0] ?? now) + windowMs : usage.nextSlotAt;
  const pauseMs = freeAt > now ? freeAt - now : slotMs / 2;
  return { allowed, askAgainInMs: Math.min(Math.max(Math.ceil(pauseMs), 5), LONGEST_PAUSE_MS) };
}

function slackOf(usage: Usage, { now, wasLimited }: Request): number {
  const { stepMs, mostMs, stepLastsMs } = SLACK;
  const left = Math.max(0, (usage.slackUntil ?? 0) - now) / stepLastsMs;
  const steps = Math.min(left + Number(wasLimited ?? false), mostMs / stepMs);
  usage.slackUntil = now + steps * stepLastsMs;
  return Math.ceil(steps) * stepMs;
}

function forgetOld(usage: Usage, { processId, now }: Request, windowMs: number): void {
  // A time in the future comes from a restored backup, or a clock that was set back.
  const isNear = (at: number): boolean => Math.abs(now - at) < windowMs;
  usage.calls = usage.calls.filter(([at]) => isNear(at));
  usage.wishes = Object.fromEntries(
    Object.entries(usage.wishes).filter(
      ([id, { until }]) => id !== processId && until > now && isNear(until),
    ),
  );
  if (usage.nextSlotAt > now + 2 * windowMs) usage.nextSlotAt = now;
}

/** The most urgent, unless it is time for a spare call. Those go round the rest. */
function nextOf([first, ...rest]: Urgency[], { streak, lastSpared }: Usage): Urgency | undefined {
  if (rest.length === 0 || streak < SPARE_CALL_EVERY - 1) return first;
  const last = URGENCIES.indexOf(lastSpared);
  return rest.find((urgency) => URGENCIES.indexOf(urgency) > last) ?? rest[0];
}
