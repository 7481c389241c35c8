import { type Clock, SECOND } from '../../clock.js';

const LONGEST_PAUSE_MS = 30 * SECOND;

/** Once more than `tolerated` calls in a row have failed, asks for ever longer pauses. */
export class FailuresInARow {
  private count = 0;
  private pauseMs = 0;
  private pausedUntil = 0;

  constructor(
    private readonly tolerated: number,
    private readonly clock: Clock,
  ) {}

  get isOverLimit(): boolean {
    return this.count > this.tolerated;
  }

  get remainingMs(): number {
    return Math.max(0, this.pausedUntil - this.clock.millis());
  }

  failed(): void {
    this.count += 1;
    if (!this.isOverLimit || this.remainingMs > 0) return;
    this.pauseMs = Math.min(Math.max(this.pauseMs * 2, SECOND), LONGEST_PAUSE_MS);
    this.pausedUntil = this.clock.millis() + this.pauseMs;
  }

  succeeded(): void {
    this.count = this.pauseMs = this.pausedUntil = 0;
  }
}
