export const ACTIONS = ['ban', 'pick', 'side'] as const;
export type Action = (typeof ACTIONS)[number];

export interface Step {
  /** 0 is the first captain. */
  readonly captain: 0 | 1;
  readonly action: Action;
}

/** A veto is its plan and the choices made so far, one for each step. All else is derived. */
export interface Progress {
  readonly pool: readonly string[];
  readonly sides: readonly string[];
  readonly steps: readonly Step[];
  readonly choices: readonly string[];
}

export interface MapChoice {
  readonly map: string;
  /** None for the decider. */
  readonly pickedBy: 0 | 1 | null;
  readonly sideChosenBy: 0 | 1;
  readonly side: string;
}

const OPENING_BANS = 2;

const captainAt = (turn: number): 0 | 1 => (turn % 2 === 0 ? 0 : 1);

function repeat(action: Action, count: number): Action[] {
  return Array.from({ length: count }, () => action);
}

/**
 * A ban each, the picks, then bans until the decider is left. The other captain chooses the side
 * on a picked map, and on the decider whoever did not have the last turn.
 */
export function mapOrder(maps: number, bestOf: number): Step[] {
  const opening = Math.min(OPENING_BANS, maps - bestOf);
  const turns = [
    ...repeat('ban', opening),
    ...repeat('pick', bestOf - 1),
    ...repeat('ban', maps - bestOf - opening),
    ...repeat('side', 1),
  ];
  return turns.flatMap((action, turn): Step[] => [
    { captain: captainAt(turn), action },
    ...(action === 'pick' ? [{ captain: captainAt(turn + 1), action: 'side' } as const] : []),
  ]);
}

/** Both counts are for the two captains together. */
export function draftOrder(bans: number, picks: number): Step[] {
  return [...repeat('ban', bans), ...repeat('pick', picks)].map((action, turn) => ({
    captain: captainAt(turn),
    action,
  }));
}

export function made({ steps, choices }: Progress): (Step & { choice: string })[] {
  return steps.slice(0, choices.length).map((step, at) => ({ ...step, choice: choices[at] ?? '' }));
}

export function remaining(progress: Progress): string[] {
  const taken = made(progress).flatMap(({ action, choice }) => (action === 'side' ? [] : choice));
  return progress.pool.filter((entry) => !taken.includes(entry));
}

export function nextStep(progress: Progress): (Step & { options: string[] }) | undefined {
  const step = progress.steps[progress.choices.length];
  if (!step) return undefined;
  return { ...step, options: step.action === 'side' ? [...progress.sides] : remaining(progress) };
}

/** The choices after this one. A last pick with nothing to choose between makes itself. */
export function choose(progress: Progress, choice: string): string[] {
  const choices = [...progress.choices, choice];
  const next = nextStep({ ...progress, choices });
  return next?.options.length === 1 ? [...choices, ...next.options] : choices;
}

/** The maps to be played, in order, each once its side is chosen. */
export function mapsOf(progress: Progress): MapChoice[] {
  const log = made(progress);
  return log.flatMap(({ action, captain, choice }, at) => {
    if (action !== 'side') return [];
    const pick = log[at - 1]?.action === 'pick' ? log[at - 1] : undefined;
    const map = pick?.choice ?? remaining(progress)[0] ?? '';
    return { map, pickedBy: pick?.captain ?? null, sideChosenBy: captain, side: choice };
  });
}
