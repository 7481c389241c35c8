import { type Clock, MINUTE } from '../../../platform/index.js';

const WINDOW_MS = 10 * MINUTE;

/** The answers of 401, 403 and 429 that Discord holds against an address. */
export class InvalidRequests {
  /** The most in any ten minutes. */
  peak = 0;
  total = 0;
  /** Such as `POST /channels/:channel/messages`. */
  readonly byRoute = new Map<string, number>();
  /** By Discord's error code, or by the status where there is no code. */
  readonly byCode = new Map<number, number>();
  private readonly times: number[] = [];

  constructor(
    private readonly clock: Clock,
    /** This many in ten minutes get the address banned. */
    public limit = 10_000,
  ) {}

  /** In the last ten minutes. */
  get count(): number {
    const since = this.clock.millis() - WINDOW_MS;
    const firstKept = this.times.findIndex((at) => at > since);
    this.times.splice(0, firstKept < 0 ? this.times.length : firstKept);
    return this.times.length;
  }

  add(route: string, code: number): void {
    this.times.push(this.clock.millis());
    this.total += 1;
    this.peak = Math.max(this.peak, this.count);
    this.byRoute.set(route, (this.byRoute.get(route) ?? 0) + 1);
    this.byCode.set(code, (this.byCode.get(code) ?? 0) + 1);
  }

  reset(): void {
    this.times.length = this.peak = this.total = 0;
    this.byRoute.clear();
    this.byCode.clear();
  }
}
