import { Injectable } from '@nestjs/common';
import {
  Command,
  defineCommand,
  id,
  includesTier,
  invalidRequest,
  type MemberContext,
  option,
  type OptionsOf,
  type Reply,
  StandingsService,
  type Suggestion,
  Suggests,
} from '../../../../platform/index.js';
import { BillingLinksService } from '../checkout/billing-links.service.js';
import { PlanChoicesService } from '../checkout/plan-choices.service.js';
import { notOnSale } from '../licensing.errors.js';
import { periodOf } from '../prices/price.js';
import { PricesService } from '../prices/prices.service.js';
import { isLive } from '../seats/seat-rules.js';
import { type HeldSeat, SeatsService } from '../seats/seats.service.js';
import { LicenseKeysService, MAX_KEY_LENGTH } from '../whop/license-keys.service.js';
import { moveReceipt, seatLabel, statusView } from './premium.views.js';
import { shopView } from './plan-choices.views.js';

const BUTTONS_IN_A_ROW = 5;

const status = defineCommand({
  name: 'premium status',
  description: "See this server's tier and your seats",
  access: 'member',
  aliases: ['check-subscription'],
});
const buy = defineCommand({
  name: 'premium buy',
  description: "See the prices, and buy or change this server's tier",
  access: 'member',
});
const activate = defineCommand({
  name: 'premium activate',
  description: 'Use one of your seats in this server',
  access: 'member',
  aliases: ['activate'],
  options: {
    seat: option.parsed('Which, if not your best free one. It moves here', id).optional(),
    key: option.text('The licence key of a purchase at Whop', MAX_KEY_LENGTH).optional(),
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
    private readonly seats: SeatsService,
    private readonly prices: PricesService,
    private readonly links: BillingLinksService,
    private readonly shop: PlanChoicesService,
    private readonly licenseKeys: LicenseKeysService,
    private readonly standings: StandingsService,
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
    const onSale = await this.prices.onSale();
    if (onSale.length === 0) {
      throw notOnSale(
        includesTier(ctx.standing.tier, 'enterprise')
          ? 'This server already has everything.'
          : "No tier is on sale here. Ask the bot's operator for a seat.",
      );
    }
    const { userId } = ctx;
    return shopView({
      ...(await this.shop.shopOf(ctx)),
      onSale,
      tier: ctx.standing.tier,
      urlOf: ({ store, tier, price }) =>
        store === 'discord'
          ? undefined
          : this.links.checkout(ctx, { store, tier, userId, period: periodOf(price) }).url,
    });
  }

  @Command(activate)
  async activate(ctx: MemberContext, { seat, key }: OptionsOf<typeof activate>): Promise<Reply> {
    if (seat && key) throw invalidRequest('Give a seat or a licence key, not both.');
    const seatId = key ? (await this.licenseKeys.claim(ctx, ctx.userId, key)).id : seat;
    const moved = await (seatId
      ? this.seats.activate(ctx, seatId, { move: true })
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
