import { Injectable } from '@nestjs/common';
import { Clock, FreshCache, Log, MINUTE, SECOND } from '../../../../platform/index.js';
import { providerUnavailable } from '../licensing.errors.js';
import {
  type Offer,
  OffersService,
  PAID_TIERS,
  type PaidTier,
  type Store,
  STORE_NAMES,
  STORES,
} from '../offers.service.js';
import { StripeClient } from '../stripe/stripe.client.js';
import { WhopClient } from '../whop/whop.client.js';
import { type BillingPeriod, periodOf, type Price, stripePrice, whopPrice } from './price.js';

const KEEP_MS = 5 * MINUTE;
const CACHE_CHARACTERS = 100_000;
/** A page waits for this, and can do without it. */
const TIMEOUT_MS = 5 * SECOND;

export interface PricedOffer extends Offer {
  /** Nothing while the store has not said. Discord's API never does. */
  readonly price: Price | undefined;
}

interface Listing {
  readonly price: Price | undefined;
  readonly isArchived: boolean;
}

/** What is on sale, at the stores' own prices. While a store is silent, its last answer stands. */
@Injectable()
export class PricesService {
  private readonly cache: FreshCache<PricedOffer[]>;
  private readonly lastListings = new Map<Offer, Listing>();

  constructor(
    private readonly offers: OffersService,
    private readonly stripe: StripeClient,
    private readonly whop: WhopClient,
    private readonly log: Log,
    clock: Clock,
  ) {
    this.cache = new FreshCache(clock, CACHE_CHARACTERS);
  }

  /** For each store and tier, the main offer first. */
  async onSale(): Promise<PricedOffer[]> {
    const all = STORES.flatMap((store) => PAID_TIERS.map((tier) => this.at(store, tier)));
    return (await Promise.all(all)).flat();
  }

  /** Without a period, the main offer. */
  async find(store: Store, tier: PaidTier, period?: BillingPeriod) {
    const offers = await this.at(store, tier);
    const [main] = offers;
    if (period && main && !main.price) {
      throw providerUnavailable(
        `${STORE_NAMES[store]} is not giving its prices. Nothing was charged. Try again in five minutes.`,
      );
    }
    return offers.find(({ price }) => !period || periodOf(price) === period);
  }

  private at(store: Store, tier: PaidTier): Promise<PricedOffer[]> {
    return this.cache.get(`${store}:${tier}`, KEEP_MS, () => this.choose(store, tier));
  }

  /** The first id that is not archived, and the first after it with the other billing period. */
  private async choose(store: Store, tier: PaidTier): Promise<PricedOffer[]> {
    const chosen: PricedOffer[] = [];
    for (const offer of this.offers.honoured(store, tier)) {
      const listing = await this.listingOf(offer);
      if (listing?.isArchived) continue;
      const priced = { ...offer, price: listing?.price };
      const [main] = chosen;
      const otherPeriod = periodOf(main?.price) === 'year' ? 'month' : 'year';
      if (!main || periodOf(priced.price) === otherPeriod) chosen.push(priced);
      // Past an id whose period is unknown, an old price might be taken for the current one.
      if (!priced.price || chosen.length === 2) break;
    }
    return chosen;
  }

  private async listingOf(offer: Offer): Promise<Listing | undefined> {
    if (offer.store === 'discord') return undefined;
    try {
      this.lastListings.set(offer, await this.ask(offer));
    } catch (error) {
      this.log.warn({ err: error, ...offer }, 'A store did not give a price');
    }
    return this.lastListings.get(offer);
  }

  private async ask({ store, productId }: Offer): Promise<Listing> {
    if (store === 'stripe') {
      const options = { timeout: TIMEOUT_MS, maxNetworkRetries: 0 };
      const price = await this.stripe.requireClient().v1.prices.retrieve(productId, {}, options);
      return { price: stripePrice(price), isArchived: !price.active };
    }
    const plan = await this.whop.plan(productId, TIMEOUT_MS);
    const days = plan.plan_type === 'renewal' ? plan.billing_period : null;
    const amount = days === null ? plan.initial_price : plan.renewal_price;
    return {
      price: whopPrice({ amount, currency: plan.currency }, days),
      isArchived: plan.visibility === 'archived',
    };
  }
}
