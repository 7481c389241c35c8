import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  Clock,
  Config,
  expired,
  type GuildContext,
  HOUR,
  MINUTE,
  SecretBoxService,
  tierName,
} from '../../../../platform/index.js';
import { notOnSale } from '../licensing.errors.js';
import { OffersService, PAID_TIERS } from '../offers.service.js';
import { BILLING_PERIODS } from '../prices/price.js';

export const CHECKOUT_STORES = ['stripe', 'whop'] as const;

const purchase = z.object({
  to: z.literal('checkout'),
  store: z.enum(CHECKOUT_STORES),
  tier: z.enum(PAID_TIERS),
  userId: z.string(),
  guildId: z.string(),
  /** The link went to the buyer alone, so it may show their saved details and change their plan. */
  isOwn: z.boolean(),
  /** The tier's main price, unless given. */
  period: z.enum(BILLING_PERIODS).optional(),
  isFromDashboard: z.boolean().optional(),
  /** The buyer has confirmed that they want it beside another. */
  isSecondSeat: z.boolean().optional(),
});
export type Purchase = z.infer<typeof purchase>;

const planChange = purchase
  .pick({ tier: true, userId: true, guildId: true, isFromDashboard: true })
  .extend({
    to: z.literal('change'),
    seatId: z.string(),
    fromPriceId: z.string(),
    priceId: z.string(),
    prorationDate: z.number(),
  });
export type PlanChange = z.infer<typeof planChange>;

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
export class BillingLinksService {
  constructor(
    private readonly offers: OffersService,
    private readonly box: SecretBoxService,
    private readonly config: Config,
    private readonly clock: Clock,
  ) {}

  checkout(
    { guildId, actor }: GuildContext,
    order: Omit<Purchase, 'to' | 'guildId' | 'isOwn' | 'isSecondSeat'>,
  ): BillingLink {
    const { store, tier, userId } = order;
    if (!this.offers.find(store, tier)) {
      throw notOnSale(`The ${tierName(tier)} tier is not sold through ${store}.`);
    }
    const isOwn = actor.type === 'member' && actor.id === userId;
    return this.link({ to: 'checkout', ...order, guildId, isOwn }, HOUR);
  }

  secondSeat(order: Purchase): BillingLink {
    return this.link({ ...order, isSecondSeat: true }, 15 * MINUTE);
  }

  /** A form is posted to it, so that a browser which looks ahead charges nobody. */
  change(
    order: Purchase,
    quoted: Pick<PlanChange, 'seatId' | 'fromPriceId' | 'priceId' | 'prorationDate'>,
  ): BillingLink {
    return this.link(planChange.parse({ ...order, ...quoted, to: 'change' }), 15 * MINUTE);
  }

  portal(customerId: string): BillingLink {
    return this.link({ to: 'portal', customerId }, 15 * MINUTE);
  }

  read(token: string): Destination {
    return this.unseal(token, destination);
  }

  readChange(token: string): PlanChange {
    return this.unseal(token, planChange);
  }

  private unseal<T>(token: string, content: z.ZodType<T>): T {
    try {
      const sealed = z.tuple([z.number(), content]).parse(JSON.parse(this.box.open(token)));
      if (sealed[0] > this.clock.millis()) return sealed[1];
    } catch {
      // A damaged link is answered as an old one is.
    }
    throw expired('This link is out of date. Run /premium in Discord for a new one.');
  }

  private link(to: Destination | PlanChange, lastsMs: number): BillingLink {
    const expiresAt = this.clock.after(lastsMs);
    const token = this.box.seal(JSON.stringify([expiresAt.getTime(), to]));
    const page = to.to === 'change' ? 'change' : 'go';
    return { url: `${this.config.publicUrl}/billing/${page}/${token}`, expiresAt };
  }
}
