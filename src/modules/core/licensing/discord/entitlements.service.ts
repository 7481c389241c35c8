import { Injectable } from '@nestjs/common';
import {
  type APIEntitlement,
  type APISKU,
  GatewayDispatchEvents as Event,
  RESTJSONErrorCodes as Code,
  Routes,
  SKUFlags,
} from 'discord-api-types/v10';
import {
  Clock,
  compareIds,
  DiscordApplicationService,
  DiscordRestClient,
  dispatched,
  isOutage,
  isRejection,
  MINUTE,
  On,
  OutboxService,
  type SystemContext,
} from '../../../../platform/index.js';
import { type Offer, OffersService } from '../offers.service.js';
import type { Terms } from '../seats/seat-rules.js';
import type { SeatSource } from '../sync/seat-source.js';
import { syncOf, syncSeat } from '../sync/sync-job.js';

const PAGE_SIZE = 100;
/** A purchase starts by Discord's clock, which may be ahead of this one. */
const CLOCK_SKEW_MS = 5 * MINUTE;

/** What Discord's own store has sold, as seats. */
@Injectable()
export class EntitlementsService implements SeatSource {
  readonly isOutage = isOutage;

  constructor(
    private readonly rest: DiscordRestClient,
    private readonly application: DiscordApplicationService,
    private readonly offers: OffersService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  @On(dispatched(Event.EntitlementCreate))
  @On(dispatched(Event.EntitlementUpdate))
  @On(dispatched(Event.EntitlementDelete))
  async hear(tx: SystemContext, { d }: { d: APIEntitlement }): Promise<void> {
    const look = syncOf({ provider: 'discord', externalId: d.id }, 'news', this.clock.now());
    await this.outbox.addMany(tx, syncSeat, [look]);
  }

  async fetch(_ctx: SystemContext, id: string): Promise<Terms | 'gone'> {
    try {
      return this.termsOf(await this.rest.get(Routes.entitlement(this.application.id, id)));
    } catch (error) {
      if (isRejection(error, Code.UnknownEntitlement)) return 'gone';
      throw error;
    }
  }

  async *list(): AsyncIterable<Terms> {
    let after = '0';
    for (;;) {
      const query = new URLSearchParams({ after, limit: String(PAGE_SIZE), exclude_ended: 'true' });
      const page = await this.rest.get<APIEntitlement[]>(Routes.entitlements(this.application.id), {
        query,
      });
      for (const entitlement of page) {
        if (compareIds(entitlement.id, after) > 0) after = entitlement.id;
        yield this.termsOf(entitlement);
      }
      if (page.length < PAGE_SIZE) return;
    }
  }

  /** Discord refuses a whole message over one button for an SKU that is not published. */
  async published(): Promise<Offer[]> {
    const offers = this.offers.onSale.filter(({ store }) => store === 'discord');
    if (offers.length === 0) return [];
    const skus = await this.rest
      .get<APISKU[]>(Routes.skus(this.application.id))
      .catch((error: unknown) => {
        if (!isOutage(error) && !isRejection(error)) throw error;
        return [];
      });
    return offers.filter(({ productId }) =>
      skus.some(({ id, flags }) => id === productId && flags & SKUFlags.Available),
    );
  }

  private termsOf({
    id,
    sku_id,
    user_id,
    guild_id,
    deleted,
    starts_at,
    ends_at,
  }: APIEntitlement): Terms {
    const hasStarted = !starts_at || new Date(starts_at) <= this.clock.after(CLOCK_SKEW_MS);
    const liveStatus = hasStarted ? 'active' : 'pending';
    return {
      externalId: id,
      userId: user_id ?? null,
      guildId: guild_id ?? null,
      isPinned: Boolean(guild_id),
      tier: this.offers.tierOf('discord', sku_id),
      status: deleted ? 'ended' : liveStatus,
      endsAt: ends_at ? new Date(ends_at) : null,
    };
  }
}
