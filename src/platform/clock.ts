export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** The one source of the time of day. The sandbox replaces it with a clock that can jump. */
export class Clock {
  millis(): number {
    return Date.now();
  }

  now(): Date {
    return new Date(this.millis());
  }

  after(milliseconds: number): Date {
    return new Date(this.millis() + milliseconds);
  }
}
