import type { Clock } from '../../../platform/index.js';
import type { RouteLimits } from './route-limits.js';

export interface RestOptions {
  readonly clock?: Clock;
  /** How long a call takes: half on the way there, and half on the way back. */
  readonly latencyMs?: number;
  /** Calls a second. By default, 50. */
  readonly globalLimit?: number;
  /** By default, `real`. */
  readonly routeLimits?: RouteLimits;
  /** How many invalid requests in ten minutes get the address banned. By default, 10,000. */
  readonly invalidLimit?: number;
  /** Whether that ban's answers have a `Retry-After`. By default, they do. */
  readonly banNamesWait?: boolean;
}
