import { Injectable } from '@nestjs/common';
import {
  includesTier,
  type Notice,
  type SystemContext,
  tierName,
} from '../../../../platform/index.js';
import { notOnSale } from '../licensing.errors.js';
import { type PricedOffer, PricesService } from '../prices/prices.service.js';
import { isLive } from '../seats/seat-rules.js';
import type { Seat } from '../seats/seat.entities.js';
import { SeatsService } from '../seats/seats.service.js';
import { StripeClient } from '../stripe/stripe.client.js';
import { WhopClient } from '../whop/whop.client.js';
import { BillingLinksService, type Purchase } from './billing-links.service.js';
import { alreadyHasPage, changePage, secondSeatPage } from './checkout.views.js';
import { PlanChangesService } from './plan-changes.service.js';
import { kindOf, paidSeats, type Situation, tierOf } from './purchase-rules.js';
import { ReturnPagesService } from './return-pages.service.js';
import { SeatCheckoutsService } from './seat-checkouts.service.js';
import { notesOn, PlanChoicesService } from './plan-choices.service.js';
import { StoreFailuresService } from './store-failures.service.js';

/** An address to go on to, or a page to show first. */
export type Step = string | Notice;

/** Decides where a billing link leads, by how things stand when it is followed. */
@Injectable()
export class StorePagesService {
  constructor(
    private readonly links: BillingLinksService,
    private readonly prices: PricesService,
    private readonly shop: PlanChoicesService,
    private readonly seats: SeatsService,
    private readonly checkouts: SeatCheckoutsService,
    private readonly changes: PlanChangesService,
    private readonly returns: ReturnPagesService,
    private readonly stripe: StripeClient,
    private readonly whop: WhopClient,
    private readonly failures: StoreFailuresService,
  ) {}

  async open(ctx: SystemContext, token: string): Promise<Step> {
    const link = this.links.read(token);
    return link.to === 'portal' ? this.portal(link.customerId) : this.purchase(ctx, link, token);
  }

  /** Makes the change that the holder was quoted. */
  async confirm(ctx: SystemContext, token: string): Promise<Step> {
    const change = this.links.readChange(token);
    await this.changes.apply(ctx, change);
    return this.returns.afterPaying(change);
  }

  private async portal(customer: string): Promise<string> {
    const { sessions } = this.stripe.requireClient().v1.billingPortal;
    const session = await this.failures.explained('open the billing portal', () =>
      sessions.create({ customer, return_url: this.returns.afterLeaving() }),
    );
    return session.url;
  }

  private async purchase(ctx: SystemContext, purchase: Purchase, token: string): Promise<Step> {
    const { store, tier, period, userId, guildId, isOwn } = purchase;
    const offer = await this.prices.find(store, tier, period);
    if (!offer) throw notOnSale('This plan is no longer on sale. Run /premium buy to see what is.');

    // Whoever has the server's key can make a link in any name, so only one's own may change a plan.
    const holderId = isOwn ? userId : undefined;
    const situation = await this.shop.situationOf(ctx, guildId, holderId);
    if (situation.changeable && store === 'stripe') {
      return this.quote(purchase, offer, situation, situation.changeable);
    }
    const back = this.returns.afterLeaving(purchase);
    const notes = notesOn(paidSeats(situation), holderId);
    if (!kindOf(offer, situation)) return alreadyHasPage(tierOf(situation), notes, back);

    const reasons = [...notes, ...(await this.spareSeatNotes(ctx, purchase))];
    if (reasons.length > 0 && !purchase.isSecondSeat) {
      return secondSeatPage(offer, reasons, { confirm: this.links.secondSeat(purchase).url, back });
    }
    if (store === 'stripe') return this.checkouts.open(ctx, purchase, offer.productId, token);
    const metadata = { discord_user_id: userId, guild_id: guildId };
    return this.failures.explained('open the checkout', () =>
      this.whop.checkoutUrl(offer.productId, metadata, this.returns.afterPaying(purchase)),
    );
  }

  private async spareSeatNotes(ctx: SystemContext, { isOwn, userId, tier }: Purchase) {
    const held = isOwn ? await this.seats.heldBy(ctx, userId) : [];
    const spare = held.find(
      (seat) => isLive(seat) && !seat.guildId && seat.provider !== 'operator',
    );
    if (!spare) return [];
    const then = includesTier(spare.tier, tier) ? '' : ' Its plan can then be changed.';
    return [
      `You pay for a seat with ${tierName(spare.tier)} that no server uses. Run /premium activate to use it here.${then}`,
    ];
  }

  private async quote(purchase: Purchase, offer: PricedOffer, situation: Situation, seat: Seat) {
    const back = this.returns.afterLeaving(purchase);
    const plan = await this.changes.paidUpPlanOf(seat);
    if (!kindOf(offer, { ...situation, plan })) return alreadyHasPage(tierOf(situation), [], back);

    const quote = await this.changes.quote(seat, plan, offer.productId);
    const { url: confirm } = this.links.change(purchase, {
      seatId: seat.id,
      fromPriceId: plan.productId,
      priceId: offer.productId,
      prorationDate: quote.prorationDate,
    });
    return changePage({ tier: seat.tier, price: plan.price }, offer, quote, { confirm, back });
  }
}
