import type { Seat, SeatStatus } from '../seats/seat.entities.js';

export type SeatStage = 'none' | 'trial' | 'paying';

const STAGES: Partial<Record<SeatStatus, SeatStage>> = {
  trialing: 'trial',
  active: 'paying',
  past_due: 'paying',
};

/** A grant is no sale, so it has no stage. */
export function stageOf(seat: Seat | null): SeatStage {
  return (seat && seat.provider !== 'operator' && STAGES[seat.status]) || 'none';
}

/** How many seats went from one stage to another on a day. */
export interface StageMoves {
  /** Nothing, for all the days before the first that was asked for. */
  readonly day: string | null;
  readonly oldStage: SeatStage;
  readonly newStage: SeatStage;
  readonly seats: number;
}

function count(moves: readonly StageMoves[], from: SeatStage | 'any', to: SeatStage | 'any') {
  return moves
    .filter(({ oldStage }) => from === 'any' || oldStage === from)
    .filter(({ newStage }) => to === 'any' || newStage === to)
    .reduce((sum, { seats }) => sum + seats, 0);
}

function growth(moves: readonly StageMoves[], stage: SeatStage): number {
  return count(moves, 'any', stage) - count(moves, stage, 'any');
}

/** Each day's changes, and the totals at its end. */
export function seatsByDay(days: readonly string[], moves: readonly StageMoves[]) {
  const byDay = Map.groupBy(moves, ({ day }) => day);
  let subscriptions = growth(byDay.get(null) ?? [], 'paying');
  let trials = growth(byDay.get(null) ?? [], 'trial');
  return days.map((day) => {
    const today = byDay.get(day) ?? [];
    subscriptions += growth(today, 'paying');
    trials += growth(today, 'trial');
    return {
      day,
      subscriptions,
      trials,
      subscriptions_started: count(today, 'any', 'paying'),
      subscriptions_ended: count(today, 'paying', 'any'),
      trials_started: count(today, 'any', 'trial'),
      trials_converted: count(today, 'trial', 'paying'),
    };
  });
}
