import { Clock } from '../platform/index.js';

/** A clock that runs at the usual pace and can also jump ahead. */
export class MovableClock extends Clock {
  private offsetMs: number;

  constructor(startAt = new Date()) {
    super();
    this.offsetMs = startAt.getTime() - Date.now();
  }

  override millis(): number {
    return Date.now() + this.offsetMs;
  }

  advance(milliseconds: number): void {
    this.offsetMs += milliseconds;
  }

  advanceTo(instant: Date | string): void {
    this.advance(Math.max(0, new Date(instant).getTime() - this.millis()));
  }
}
