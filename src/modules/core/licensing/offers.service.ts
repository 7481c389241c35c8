import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Config, isId, StartError, type Tier } from '../../../platform/index.js';

export const PAID_TIERS = ['starter', 'pro', 'enterprise'] as const;
export type PaidTier = (typeof PAID_TIERS)[number];

export const STORES = ['stripe', 'discord', 'whop'] as const;
export type Store = (typeof STORES)[number];

export const STORE_NAMES: Record<Store, string> = {
  stripe: 'Stripe',
  discord: 'Discord',
  whop: 'Whop',
};

export interface Offer {
  readonly store: Store;
  readonly tier: PaidTier;
  /** Stripe's price, Discord's SKU or Whop's plan. */
  readonly productId: string;
}

const PREFIXES = { stripe: 'STRIPE_PRICE', discord: 'DISCORD_SKU', whop: 'WHOP_PLAN' };
const NEEDED_KEYS: Partial<Record<Store, string>> = {
  stripe: 'STRIPE_SECRET_KEY',
  whop: 'WHOP_API_KEY',
};

function readOffers(given: Record<string, string>, store: Store, tier: PaidTier): Offer[] {
  const name = `${PREFIXES[store]}_${tier.toUpperCase()}`;
  const ids = given[name]?.split(',').map((productId) => productId.trim()) ?? [];
  if (!ids.every((one) => (store === 'discord' ? isId(one) : /^[\w-]+$/.test(one)))) {
    throw new StartError(`${name} must be an id, or several with commas between them.`);
  }
  const key = NEEDED_KEYS[store];
  if (ids.length > 0 && key && !given[key])
    throw new StartError(`${key} must be set with ${name}.`);
  return ids.map((productId) => ({ store, tier, productId }));
}

/** What the operator sells, and where. All of a tier's ids are honoured. */
@Injectable()
export class OffersService {
  /** What a guild has without a seat. */
  readonly defaultTier: Tier;
  private readonly known: readonly Offer[];

  constructor(config: Config) {
    const given = config.read(z.record(z.string(), z.string()));
    this.known = STORES.flatMap((store) =>
      PAID_TIERS.flatMap((tier) => readOffers(given, store, tier)),
    );
    const twice = this.known.find((one) => this.tierOf(one.store, one.productId) !== one.tier);
    if (twice) throw new StartError(`${PREFIXES[twice.store]}_* gives one id to two tiers.`);
    this.defaultTier =
      config.variables.GALVAN_DEFAULT_TIER ?? (this.known.length > 0 ? 'starter' : 'enterprise');
  }

  get onSale(): Offer[] {
    return STORES.flatMap((store) => PAID_TIERS.flatMap((tier) => this.find(store, tier) ?? []));
  }

  find(store: Store, tier: PaidTier): Offer | undefined {
    return this.known.find((offer) => offer.store === store && offer.tier === tier);
  }

  honoured(store: Store, tier: PaidTier): Offer[] {
    return this.known.filter((offer) => offer.store === store && offer.tier === tier);
  }

  sellsAt(store: Store): boolean {
    return this.known.some((offer) => offer.store === store);
  }

  tierOf(store: Store, productId: string): PaidTier | undefined {
    return this.known.find((offer) => offer.store === store && offer.productId === productId)?.tier;
  }
}
