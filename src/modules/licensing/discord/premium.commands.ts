import { Injectable } from '@nestjs/common';
import {
  Command,
  defineCommand,
  id,
  includesTier,
  type MemberContext,
  option,
  type OptionsOf,
  type Reply,
  Standings,
  type Suggestion,
  Suggests,
} from '../../../platform/index.js';
import { BillingLinks, CHECKOUT_STORES } from '../checkout/billing-links.js';
import { notOnSale } from '../licensing.errors.js';
import { Offers, PAID_TIERS } from '../offers.js';
import { isLive } from '../seats/seat-rules.js';
import { type HeldSeat, Seats } from '../seats/seats.js';
import { Entitlements } from './entitlements.js';
import { moveReceipt, seatLabel, shopView, statusView } from './premium.views.js';

const BUTTONS_IN_A_ROW = 5;

const status = defineCommand({
  name: 'premium status',
  description: "See this server's tier and your seats",
  access: 'member',
  aliases: ['check-subscription'],
});
const buy = defineCommand({
  name: 'premium buy',
  description: 'Buy a seat for this server',
  access: 'member',
});
const activate = defineCommand({
  name: 'premium activate',
  description: 'Use one of your seats in this server',
  access: 'member',
  aliases: ['activate'],
  options: {
    seat: option.parsed('Which, if not your best free one. It moves here', id).optional(),
  },
});
const deactivate = defineCommand({
  name: 'premium deactivate',
  description: 'Free one of your seats for another server',
  access: 'member',
  options: { seat: option.parsed('Which, if not the one in this server', id).optional() },
});

function suggest(seats: readonly HeldSeat[], typed: string): Suggestion[] {
  return seats
    .filter(({ isPinned }) => !isPinned)
    .map((seat) => ({ name: seatLabel(seat), value: seat.id }))
    .filter(({ name }) => name.toLowerCase().includes(typed.toLowerCase()));
}

@Injectable()
export class PremiumCommands {
  constructor(
    private readonly seats: Seats,
    private readonly offers: Offers,
    private readonly links: BillingLinks,
    private readonly entitlements: Entitlements,
    private readonly standings: Standings,
  ) {}

  @Command(status)
  async status(ctx: MemberContext): Promise<Reply> {
    const held = await this.seats.heldBy(ctx, ctx.userId);
    const portalUrls = [...new Set(held.flatMap(({ customerId }) => customerId ?? []))]
      .slice(0, BUTTONS_IN_A_ROW)
      .map((customerId) => this.links.portal(customerId).url);
    return statusView(await this.seats.licenseOf(ctx), held, portalUrls);
  }

  @Command(buy)
  async buy(ctx: MemberContext): Promise<Reply> {
    const { userId } = ctx;
    const skus = await this.entitlements.published();
    const shelves = PAID_TIERS.map((tier) => ({
      tier,
      skuId: skus.find((offer) => offer.tier === tier)?.productId,
      links: CHECKOUT_STORES.filter((store) => this.offers.find(store, tier)).map((store) => ({
        store,
        url: this.links.checkout(ctx, { store, tier, userId }).url,
      })),
    })).filter(({ skuId, links }) => skuId !== undefined || links.length > 0);

    if (shelves.length === 0) {
      throw notOnSale(
        includesTier(ctx.standing.tier, 'enterprise')
          ? 'This server already has everything.'
          : "No tier is on sale here. Ask the bot's operator for a seat.",
      );
    }
    const held = await this.seats.heldBy(ctx, userId);
    return shopView(
      shelves,
      held.some(({ provider }) => provider === 'stripe'),
      this.offers.defaultTier,
    );
  }

  @Command(activate)
  async activate(ctx: MemberContext, { seat }: OptionsOf<typeof activate>): Promise<Reply> {
    const moved = await (seat
      ? this.seats.activate(ctx, seat, { move: true })
      : this.seats.activateFree(ctx, ctx.userId));
    return moveReceipt(moved, (await this.standings.of(ctx)).tier);
  }

  @Suggests(activate, 'seat')
  async movable(ctx: MemberContext, typed: string): Promise<Suggestion[]> {
    const held = await this.seats.heldBy(ctx, ctx.userId);
    return suggest(
      held.filter((seat) => isLive(seat) && seat.guildId !== ctx.guildId),
      typed,
    );
  }

  @Command(deactivate)
  async deactivate(ctx: MemberContext, { seat }: OptionsOf<typeof deactivate>): Promise<Reply> {
    const freed = await (seat
      ? this.seats.deactivate(ctx, seat, { anywhere: true })
      : this.seats.deactivateHere(ctx, ctx.userId));
    return moveReceipt(freed, (await this.standings.of(ctx)).tier);
  }

  @Suggests(deactivate, 'seat')
  async inUse(ctx: MemberContext, typed: string): Promise<Suggestion[]> {
    const held = await this.seats.heldBy(ctx, ctx.userId);
    return suggest(
      held.filter(({ guildId }) => guildId),
      typed,
    );
  }
}
