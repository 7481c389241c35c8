import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  Clock,
  Config,
  expired,
  type GuildContext,
  HOUR,
  MINUTE,
  SecretBox,
  tierName,
} from '../../../platform/index.js';
import { notOnSale } from '../licensing.errors.js';
import { Offers, PAID_TIERS } from '../offers.js';

export const CHECKOUT_STORES = ['stripe', 'whop'] as const;

const purchase = z.object({
  to: z.literal('checkout'),
  store: z.enum(CHECKOUT_STORES),
  tier: z.enum(PAID_TIERS),
  userId: z.string(),
  guildId: z.string(),
  /** The link went to the buyer alone, so Checkout may show their saved details. */
  isOwn: z.boolean(),
});
export type Purchase = z.infer<typeof purchase>;

const destination = z.union([
  purchase,
  z.object({ to: z.literal('portal'), customerId: z.string() }),
]);
type Destination = z.infer<typeof destination>;

export interface BillingLink {
  readonly url: string;
  readonly expiresAt: Date;
}

/**
 * Sealed links that open a store's page when followed. So a command calls no store, and the link
 * fits a Discord button, which a Checkout address may not.
 */
@Injectable()
export class BillingLinks {
  constructor(
    private readonly offers: Offers,
    private readonly box: SecretBox,
    private readonly config: Config,
    private readonly clock: Clock,
  ) {}

  checkout(
    { guildId, actor }: GuildContext,
    { store, tier, userId }: Pick<Purchase, 'store' | 'tier' | 'userId'>,
  ): BillingLink {
    if (!this.offers.find(store, tier)) {
      throw notOnSale(`The ${tierName(tier)} tier is not sold through ${store}.`);
    }
    const isOwn = actor.type === 'member' && actor.id === userId;
    return this.link({ to: 'checkout', store, tier, userId, guildId, isOwn }, HOUR);
  }

  portal(customerId: string): BillingLink {
    return this.link({ to: 'portal', customerId }, 15 * MINUTE);
  }

  read(token: string): Destination {
    try {
      const sealed = z.tuple([z.number(), destination]).parse(JSON.parse(this.box.open(token)));
      if (sealed[0] > this.clock.millis()) return sealed[1];
    } catch {
      // A damaged link is answered as an old one is.
    }
    throw expired('This link is out of date. Run /premium in Discord for a new one.');
  }

  private link(to: Destination, lastsMs: number): BillingLink {
    const expiresAt = this.clock.after(lastsMs);
    const token = this.box.seal(JSON.stringify([expiresAt.getTime(), to]));
    return { url: `${this.config.publicUrl}/billing/go/${token}`, expiresAt };
  }
}
