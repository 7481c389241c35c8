/** No member goes past this level, or holds more XP than this (limits). */
export const TOP_LEVEL = 10_000;
export const MAX_XP = 10 ** 12;

type Formula = (level: number) => number;

/** The total XP that each bot asks for level n, from 1 up. */
const FORMULAS = {
  mee6: (n) => (5 * n * (2 * n * n + 27 * n + 91)) / 6,
  lurkr: (n) => 100 + 50 * (n - 1) ** 2,
  amari: (n) => 35 + 20 * (n - 1) ** 2,
  arcane: (n) => 50 * n * n + 25 * n,
  arcane_exponential: (n) => (5 * n * (2 * n * n + 27 * n + 61)) / 6,
  arcane_flat: (n) => 1000 * n,
  tatsu: (n) => Math.ceil((625 * n * n) / 9),
  polaris: (n) => Math.round((n ** 3 + 50 * n * n + 100 * n) / 100) * 100,
  quadratic: (n) => 100 * n * n,
  nadeko: (n) => (9 * n * n + 63 * n) / 2,
  activityrank: (n) => 50 * (n - 1) ** 2 + 150 * (n - 1),
  points: (n) => 5 * n * n + 50 * n,
} satisfies Record<string, Formula>;

export type Preset = keyof typeof FORMULAS;

export const PRESETS = Object.keys(FORMULAS).filter((name): name is Preset => name in FORMULAS);

export interface Coefficients {
  readonly cubic: number;
  readonly quadratic: number;
  readonly linear: number;
  readonly constant: number;
}

export interface LevelProgress {
  readonly level: number;
  readonly xpIntoLevel: number;
  /** Null at the highest level. */
  readonly levelSize: number | null;
}

/** Levels are never stored as truth: they follow from XP and a curve, so the two always agree. */
export class Curve {
  private constructor(
    private readonly formula: Formula,
    readonly topLevel: number,
  ) {}

  static of(shape: Preset | Coefficients, topLevel = TOP_LEVEL): Curve {
    if (typeof shape === 'string') return new Curve(FORMULAS[shape], topLevel);
    const { cubic, quadratic, linear, constant } = shape;
    return new Curve(
      (n) => Math.floor(cubic * n ** 3 + quadratic * n * n + linear * n + constant + 1e-6),
      topLevel,
    );
  }

  xpFor(level: number): number {
    return level === 0 ? 0 : this.formula(level);
  }

  /** The XP at which a member of this level moves up. Null at the highest level. */
  xpAfter(level: number): number | null {
    return level >= this.topLevel ? null : this.xpFor(level + 1);
  }

  levelAt(xp: number): number {
    let [low, high] = [0, this.topLevel];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.xpFor(middle) <= xp) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  progressAt(xp: number): LevelProgress {
    const level = this.levelAt(xp);
    const next = this.xpAfter(level);
    return {
      level,
      xpIntoLevel: xp - this.xpFor(level),
      levelSize: next === null ? null : next - this.xpFor(level),
    };
  }
}
