import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  inTransaction,
  newId,
  Refusal,
  rowsOf,
  ScopesService,
} from '../../../platform/index.js';
import type { Appearance, Offer } from '../campaigns/campaign.js';
import { HOUSE, LiveAdsService } from '../targeting/live-ads.service.js';
import type { Audience } from '../targeting/vocabulary.js';
import { Caps } from './caps.js';
import { GroupCommit, type Ticket } from './group-commit.js';
import type { KeyMeter } from './key-meter.js';
import { lockMeters, metersUpdate } from './meter.store.js';
import { type Denial, tooFast } from './outcomes.js';
import type { Deal } from './view.js';

/** Past its limit a key is told to wait. Past this many times its limit, it is refused. */
const FLOOD = 2;

export interface AdRequest extends Omit<Deal, 'id' | 'campaignId' | 'price'> {
  readonly channelId: string | null;
  readonly eventType: string | null;
  readonly audience: Audience;
  /** Already decided, as by a wrong captcha. The request still counts toward the key's limit. */
  readonly denial: Denial | undefined;
}

export interface Served {
  readonly deal: Deal & AdRequest;
  readonly appearance: Appearance;
  /** Missing for a house ad. */
  readonly offer: Offer | undefined;
}

type Outcome = Served | Denial | Refusal;

const NO_ADS: Denial = { denied: 'no_ads' };

/** Holds a request against the limits, chooses its ad and records it. */
@Injectable()
export class AdServerService {
  private readonly requests = new GroupCommit<AdRequest, Outcome>(NO_ADS, (tickets) =>
    this.serveAll(tickets),
  );

  constructor(
    private readonly liveAds: LiveAdsService,
    private readonly scopes: ScopesService,
    private readonly clock: Clock,
  ) {}

  async serve(request: AdRequest): Promise<Served | Denial> {
    const outcome = await this.requests.submit(request);
    if (outcome instanceof Refusal) throw outcome;
    return outcome;
  }

  private async serveAll(tickets: readonly Ticket<AdRequest, Outcome>[]): Promise<void> {
    await this.liveAds.catchUp();
    const requests = tickets.map(({ input }) => input);
    const publisherIds = new Set(requests.map(({ publisherId }) => publisherId));

    await inTransaction(this.scopes.system(), async ({ db }) => {
      const { meters, now } = await lockMeters(db, publisherIds, this.clock);
      const caps = await Caps.load(db, requests, now);
      const served: Served[] = [];
      for (const ticket of tickets) {
        const meter = meters.get(ticket.input.publisherId);
        if (meter) ticket.outcome = this.decide(ticket.input, meter, caps, now);
        if ('deal' in ticket.outcome) served.push(ticket.outcome);
      }
      await db.run(sql`with metered as (${metersUpdate(meters)}) ${viewsInsert(served, now)}`);
    });
  }

  private decide(request: AdRequest, meter: KeyMeter, caps: Caps, now: number): Outcome {
    const used = meter.count('requests', request.botId);
    if (used > FLOOD) return tooFast(meter.retryAfterSeconds);
    const denial = request.denial ?? caps.denialFor(request);
    if (denial) return denial;
    if (used > 1)
      return { denied: 'partner_minute_cap', retryAfterSeconds: meter.retryAfterSeconds };

    const offer = this.liveAds.pick(request.audience, now);
    const appearance = offer ?? this.liveAds.pickHouseAd(request.audience);
    if (!appearance) return NO_ADS;
    caps.count(request);
    const deal = { ...request, id: newId(), campaignId: appearance.id, price: offer?.bid ?? 0 };
    return { deal, appearance, offer };
  }
}

function viewsInsert(served: readonly Served[], now: number) {
  const columns: Parameters<typeof rowsOf<Served>>[2] = {
    id: ['bigint', ({ deal }) => deal.id],
    publisher_id: ['bigint', ({ deal }) => deal.publisherId],
    bot_id: ['text', ({ deal }) => deal.botId],
    event_id: ['text', ({ deal }) => deal.eventId],
    event_type: ['text', ({ deal }) => deal.eventType],
    user_id: ['bigint', ({ deal }) => deal.userId],
    source_guild_id: ['bigint', ({ deal }) => deal.sourceGuildId],
    channel_id: ['bigint', ({ deal }) => deal.channelId],
    campaign_id: ['bigint', ({ deal }) => deal.campaignId],
    price: ['bigint', ({ deal }) => deal.price],
    share_percent: ['integer', ({ deal }) => deal.sharePercent],
    advertiser_id: ['bigint', ({ offer }) => offer?.advertiserId ?? HOUSE],
    target_type: ['text', ({ offer }) => offer?.targetType ?? 'views'],
    target_guild_id: ['bigint', ({ offer }) => offer?.targetGuildId],
    stay_seconds: ['integer', ({ offer }) => offer?.staySeconds],
    state: ['text', ({ offer }) => (offer ? 'served' : 'house')],
  };
  return sql`
    insert into ad_views (${sql.raw(Object.keys(columns).join(', '))}, served_at)
    select *, instant_of(${now}) from ${rowsOf('served', served, columns)}`;
}
