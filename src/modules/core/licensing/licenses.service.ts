import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  AuditTrailService,
  type Context,
  defineEvent,
  EventsService,
  type GuildContext,
  Hook,
  HooksService,
  includesTier,
  On,
  onBehalfOf,
  StandingsService,
  type SystemContext,
  type Tier,
  tierLookup,
  TIERS,
} from '../../../platform/index.js';
import { OffersService } from './offers.service.js';
import { byBestTier, LIVE_STATUSES } from './seats/seat-rules.js';
import { License, Seat } from './seats/seat.entities.js';

export interface TierChange {
  readonly from: Tier;
  readonly to: Tier;
}

/**
 * A guild's tier changed. It runs in the change's transaction, outside row-level security: name
 * the guild in each statement, and leave network calls to a job.
 */
export const licenseChanged = new Hook<[tx: GuildContext, change: TierChange]>();

export const licenseChangedEvent = defineEvent({
  type: 'license.changed',
  summary: "The server's tier changed",
  data: z.object({ previous_tier: z.enum(TIERS), tier: z.enum(TIERS) }),
});

/** Each guild's tier: the best of its seats, and never less than the default. */
@Injectable()
export class LicensesService {
  constructor(
    private readonly offers: OffersService,
    private readonly standings: StandingsService,
    private readonly hooks: HooksService,
    private readonly events: EventsService,
    private readonly audit: AuditTrailService,
  ) {}

  @On(tierLookup)
  async tiers({ db }: Context, guildIds: string[]): Promise<Map<string, Tier>> {
    const rows = await db.em.find(License, { guildId: guildIds });
    const licensed = new Map(rows.map(({ guildId, tier }) => [guildId, tier]));
    return new Map(guildIds.map((guildId) => [guildId, this.effective(licensed.get(guildId))]));
  }

  /** Best first. */
  async liveSeats({ db }: SystemContext, guildId: string): Promise<Seat[]> {
    const where = { guildId, status: LIVE_STATUSES };
    return (await db.em.find(Seat, where, { orderBy: { id: 'asc' } })).sort(byBestTier);
  }

  /** Call it under the seats' lock. Returns the change, if the guild's members see one. */
  async recompute(tx: SystemContext, guildId: string): Promise<TierChange | undefined> {
    const { em } = tx.db;
    const before = (await em.findOne(License, { guildId }))?.tier;
    const after = (await this.liveSeats(tx, guildId))[0]?.tier;
    if (before === after) return undefined;

    await em.nativeDelete(License, { guildId });
    if (after) await em.insert(License, { guildId, tier: after });
    await this.standings.changed(tx, [guildId]);

    const change = { from: this.effective(before), to: this.effective(after) };
    // A seat can be bought before the bot is invited. Nobody is there to tell yet.
    const isKnown = (await this.standings.many(tx, [guildId])).has(guildId);
    if (change.from === change.to || !isKnown) return undefined;

    const guild = onBehalfOf(tx, guildId);
    const details = { previous_tier: change.from, tier: change.to };
    await this.audit.record(guild, 'license.changed', details);
    await this.events.publish(guild, licenseChangedEvent, details);
    await this.hooks.run(licenseChanged, guild, change);
    return change;
  }

  private effective(licensed: Tier = 'none'): Tier {
    return includesTier(licensed, this.offers.defaultTier) ? licensed : this.offers.defaultTier;
  }
}
