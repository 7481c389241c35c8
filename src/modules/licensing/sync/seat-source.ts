import type { SystemContext } from '../../../platform/index.js';
import type { Terms } from '../seats/seat-rules.js';

/** A store, as the seats see it. Its events only say when to look: this says what is so. */
export interface SeatSource {
  /** `gone` when the store withdrew it. Nothing when it cannot say, which changes nothing. */
  fetch(
    ctx: SystemContext,
    externalId: string,
    options: { withPayments: boolean },
  ): Promise<Terms | 'gone' | undefined>;

  /** At least every subscription that is live. */
  list(ctx: SystemContext): AsyncIterable<Terms>;

  /** Tells the store where the holder has put the seat. */
  storeGuild?(externalId: string, guildId: string | null): Promise<void>;

  isOutage(error: unknown): boolean;
}
