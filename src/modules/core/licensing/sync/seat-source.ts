import type { SystemContext } from '../../../../platform/index.js';
import type { Terms } from '../seats/seat-rules.js';
import type { Seat } from '../seats/seat.entities.js';

export interface Look {
  /** As it is stored. */
  readonly seat: Seat | null;
  readonly withPayments: boolean;
}

/**
 * - `gone`: the store withdrew it.
 * - `test_only`: Stripe's live mode does not know it, so no real money bought it.
 * - `out_of_reach`: a test key cannot read it, so it stays as it is, even past its end.
 * - Nothing: the store cannot say, and only its own dates end it.
 */
export type Verdict = Terms | 'gone' | 'test_only' | 'out_of_reach' | undefined;

/** A store, as the seats see it. Its events only say when to look: this says what is so. */
export interface SeatSource {
  fetch(ctx: SystemContext, externalId: string, look: Look): Promise<Verdict>;

  /** At least every subscription that is live. Terms with a fingerprint are only compared by it. */
  list(ctx: SystemContext): AsyncIterable<Terms>;

  /** Tells the store where the holder has put the seat. */
  storeGuild?(externalId: string, guildId: string | null): Promise<void>;

  isOutage(error: unknown): boolean;
}
