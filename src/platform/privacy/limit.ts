import type { RawBuilder } from 'kysely';
import type { Standing } from '../tenancy/standing.js';

/** A limit, cooldown or once-only rule that is counted from rows which an erasure removes. */
export interface Limit {
  /** Stored with each use, so it may not change. */
  readonly name: string;
  /** What is remembered and for how long, as a sentence to the member. */
  readonly because: string;
  /**
   * Selects `subject_id`, `amount` and `expires_at` from `erased`, the member's rows as they go.
   * It runs outside row-level security, so each join must name the guild.
   */
  readonly uses: (standing: Standing, now: Date) => RawBuilder<unknown>;
  /** For a use without an expiry: it goes once this SQL on `used_limits` stops holding. */
  readonly lastsWhile?: string;
  /** Two erasures keep the higher of their amounts, in place of the sum. */
  readonly keepsHighest?: boolean;
}
