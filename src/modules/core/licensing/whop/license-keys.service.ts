import { Injectable } from '@nestjs/common';
import {
  Clock,
  type Context,
  formatDuration,
  HOUR,
  MINUTE,
  rateLimited,
  RateWindowsService,
  ScopesService,
  SECOND,
} from '../../../../platform/index.js';
import { StoreFailuresService } from '../checkout/store-failures.service.js';
import { billingNotConfigured, seatNotFound } from '../licensing.errors.js';
import { SeatGrantsService } from '../seats/seat-grants.service.js';
import { Seat } from '../seats/seat.entities.js';
import { SeatSyncService } from '../sync/seat-sync.service.js';
import { syncOf } from '../sync/sync-job.js';
import { WhopClient } from './whop.client.js';

export const MAX_KEY_LENGTH = 100;
const TRIES_AN_HOUR = 5;

/** Whop does not say who its storefront's buyers are on Discord, so they show their licence key. */
@Injectable()
export class LicenseKeysService {
  constructor(
    private readonly whop: WhopClient,
    private readonly sync: SeatSyncService,
    private readonly grants: SeatGrantsService,
    private readonly failures: StoreFailuresService,
    private readonly windows: RateWindowsService,
    private readonly scopes: ScopesService,
    private readonly clock: Clock,
  ) {}

  /** The first to show a key holds its seat. The key is never stored. */
  async claim({ actor, cause }: Context, userId: string, key: string): Promise<Seat> {
    if (!this.whop.isConfigured) {
      throw billingNotConfigured(
        "Licence keys come from Whop, where the bot's operator sells nothing.",
      );
    }
    await this.countTry(userId);
    const ctx = this.scopes.system(actor, cause);
    const membership = await this.failures.explained('look the key up', () =>
      this.whop.membershipByKey(key.trim()),
    );
    const where = membership && ({ provider: 'whop', externalId: membership.id } as const);
    if (where && (await ctx.db.em.count(Seat, where)) === 0) {
      // Its webhook has not arrived.
      await this.sync.sync(ctx, syncOf(where, 'news', this.clock.now()).payload);
    }
    const seat = where && (await ctx.db.em.findOne(Seat, where));
    if (!seat)
      throw seatNotFound('No seat has this licence key. Copy it from your purchase at Whop.');
    return this.grants.assign(ctx, seat.id, userId);
  }

  private async countTry(userId: string): Promise<void> {
    const { used, endsAt } = await this.windows.count(`license-keys:${userId}`, HOUR);
    if (used <= TRIES_AN_HOUR) return;
    const waitMs = Math.ceil((endsAt.getTime() - this.clock.millis()) / MINUTE) * MINUTE;
    throw rateLimited(
      `You may try ${TRIES_AN_HOUR} licence keys an hour. Try again in ${formatDuration(waitMs)}.`,
      { retry_after: waitMs / SECOND },
    );
  }
}
