import { Injectable } from '@nestjs/common';
import {
  Clock,
  FreshCache,
  type GuildContext,
  Log,
  MINUTE,
  ScopesService,
  SECOND,
  type SystemContext,
  tierName,
} from '../../../../platform/index.js';
import { EntitlementsService } from '../discord/entitlements.service.js';
import { type Offer, OffersService, STORE_NAMES } from '../offers.service.js';
import { type PricedOffer, PricesService } from '../prices/prices.service.js';
import { byBestTier } from '../seats/seat-rules.js';
import { Seat } from '../seats/seat.entities.js';
import { PlanChangesService } from './plan-changes.service.js';
import {
  changeableAmong,
  kindOf,
  paidSeats,
  type Plan,
  type PurchaseKind,
  type Situation,
  whereToChange,
} from './purchase-rules.js';

const PLAN_TIMEOUT_MS = 5 * SECOND;

export interface Choice extends PricedOffer {
  readonly kind: PurchaseKind;
}

export interface Shop {
  readonly choices: readonly Choice[];
  /** A sentence for each paid seat that the buyer cannot change here. */
  readonly notes: readonly string[];
}

/** What one person can buy for one server. */
@Injectable()
export class PlanChoicesService {
  private readonly plans: FreshCache<Plan | undefined>;
  private readonly skus: FreshCache<Offer[]>;

  constructor(
    private readonly offers: OffersService,
    private readonly prices: PricesService,
    private readonly entitlements: EntitlementsService,
    private readonly changes: PlanChangesService,
    private readonly scopes: ScopesService,
    private readonly log: Log,
    clock: Clock,
  ) {
    this.plans = new FreshCache(clock, 1_000_000);
    this.skus = new FreshCache(clock, 10_000);
  }

  async shopOf({ guildId, actor, cause }: GuildContext): Promise<Shop> {
    const userId = (actor.type === 'member' && actor.id) || undefined;
    const found = await this.situationOf(this.scopes.system(actor, cause), guildId, userId);
    const [plan, onSale, skus] = await Promise.all([
      found.changeable && this.recentPlanOf(found.changeable),
      this.prices.onSale(),
      this.skus.get('published', MINUTE, () => this.entitlements.published()),
    ]);
    const situation = { ...found, plan };
    // Discord's button asks for no confirmation, so it shows only where it adds no second seat.
    const isAllAtDiscord = paidSeats(situation).every(
      (seat) => seat.provider === 'discord' && seat.userId === userId,
    );
    const choices = onSale.flatMap((offer): Choice[] => {
      const kind = kindOf(offer, situation);
      if (!kind || (situation.changeable && kind !== 'change')) return [];
      if (offer.store !== 'discord') return [{ ...offer, kind }];
      const isPublished = skus.some(({ productId }) => productId === offer.productId);
      const kindAtDiscord = kind === 'buy' ? 'buy' : 'change';
      return isPublished && isAllAtDiscord ? [{ ...offer, kind: kindAtDiscord }] : [];
    });
    const others = paidSeats(situation).filter((seat) => seat !== situation.changeable);
    return { choices, notes: notesOn(others, userId) };
  }

  /** Without the plan, which takes a call to Stripe. */
  async situationOf(
    { db }: SystemContext,
    guildId: string,
    userId: string | undefined,
  ): Promise<Situation> {
    const where = { guildId, status: { $ne: 'ended' } } as const;
    const seats = (await db.em.find(Seat, where, { orderBy: { id: 'asc' } })).sort(byBestTier);
    const { defaultTier } = this.offers;
    return { defaultTier, seats, changeable: changeableAmong(seats, userId), plan: undefined };
  }

  /** A change of plan alters the tier or the renewal, and so the key. */
  private recentPlanOf(seat: Seat): Promise<Plan | undefined> {
    const key = `${seat.id}:${seat.tier}:${seat.renewsAt?.getTime()}`;
    return this.plans.get(key, MINUTE, () =>
      this.changes
        .planOf(seat, { timeout: PLAN_TIMEOUT_MS, maxNetworkRetries: 0 })
        .catch((error: unknown) => {
          this.log.warn({ err: error }, "Stripe did not give a subscription's price");
          return undefined;
        }),
    );
  }
}

const NOTED_SEATS = 3;

export function notesOn(paid: readonly Seat[], userId: string | undefined): string[] {
  const notes = paid.flatMap((seat) =>
    seat.provider === 'operator'
      ? []
      : `A ${STORE_NAMES[seat.provider]} subscription for ${tierName(seat.tier)} is running in this server. ${whereToChange(seat, userId)}`,
  );
  return [...new Set(notes)].slice(0, NOTED_SEATS);
}
