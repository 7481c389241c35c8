import { Body, Controller, Delete, Get, Param, Post, Put } from '@nestjs/common';
import type { z } from 'zod';
import {
  Ctx,
  forbidden,
  GUILD,
  type GuildContext,
  id,
  Operation,
  tierName,
} from '../../../../platform/index.js';
import { BillingLinksService } from '../checkout/billing-links.service.js';
import { PlanChoicesService } from '../checkout/plan-choices.service.js';
import {
  notOnSale,
  providerUnavailable,
  seatInUse,
  seatLapsed,
  seatNotFound,
  seatPinned,
  trialUsed,
} from '../licensing.errors.js';
import { OffersService } from '../offers.service.js';
import { PricesService } from '../prices/prices.service.js';
import { SeatsService } from '../seats/seats.service.js';
import {
  activationBody,
  checkoutBody,
  licenseSchema,
  linkSchema,
  presentActiveSeat,
  presentLink,
} from './licensing.schemas.js';
import { presentPrice, shopSchema } from './plan-choices.schemas.js';

const byHolder = {
  description:
    "For the seat's holder or the operator. A server's key speaks for no person, and is refused.",
  access: 'write',
  reply: licenseSchema,
} as const;

@Controller(`${GUILD}/license`)
export class LicenseController {
  constructor(
    private readonly seats: SeatsService,
    private readonly offers: OffersService,
    private readonly links: BillingLinksService,
    private readonly prices: PricesService,
    private readonly shop: PlanChoicesService,
  ) {}

  @Get()
  @Operation({
    id: 'getLicense',
    summary: "Read the server's tier, its seats and what is on sale",
    access: 'read',
    reply: licenseSchema,
  })
  async license(@Ctx() ctx: GuildContext) {
    const { tier, seats } = await this.seats.licenseOf(ctx);
    return {
      tier,
      default_tier: this.offers.defaultTier,
      seats: seats.map(presentActiveSeat),
      offers: this.offers.onSale.map((offer) => ({ tier: offer.tier, provider: offer.store })),
    };
  }

  @Get('choices')
  @Operation({
    id: 'listPurchaseChoices',
    summary: 'List what the caller can buy for this server, without what it has',
    access: 'read',
    reply: shopSchema,
  })
  async choices(@Ctx() ctx: GuildContext) {
    const { choices, notes } = await this.shop.shopOf(ctx);
    return {
      choices: choices.map(({ tier, store, price, kind }) => ({
        tier,
        provider: store,
        price: price ? presentPrice(price) : null,
        kind,
      })),
      notes: [...notes],
    };
  }

  @Post('checkout-links')
  @Operation({
    id: 'createCheckoutLink',
    summary: 'Make a link at which someone buys a seat for this server',
    access: 'write',
    status: 201,
    reply: linkSchema,
    refusals: [notOnSale, providerUnavailable],
    ownTransactions: true,
  })
  async checkout(
    @Ctx() ctx: GuildContext,
    @Body({ schema: checkoutBody }) body: z.infer<typeof checkoutBody>,
  ) {
    const { provider: store, tier, user_id: userId, interval: period } = body;
    if (period && !(await this.prices.find(store, tier, period))) {
      throw notOnSale(`The ${tierName(tier)} tier has no ${period}ly price at ${store}.`);
    }
    const isFromDashboard = ctx.actor.type === 'member' && ctx.actor.id === userId;
    return presentLink(this.links.checkout(ctx, { store, tier, userId, period, isFromDashboard }));
  }

  @Put('seats/:seat_id')
  @Operation({
    id: 'activateSeat',
    summary: 'Activate a seat in this server',
    ...byHolder,
    refusals: [forbidden, seatNotFound, seatInUse, seatLapsed, seatPinned, trialUsed],
  })
  async activate(
    @Ctx() ctx: GuildContext,
    @Param('seat_id', { schema: id }) seatId: string,
    @Body({ schema: activationBody }) body: z.infer<typeof activationBody>,
  ) {
    await this.seats.activate(ctx, seatId, body);
    return this.license(ctx);
  }

  @Delete('seats/:seat_id')
  @Operation({
    id: 'deactivateSeat',
    summary: 'Free a seat that is active in this server',
    ...byHolder,
    refusals: [forbidden, seatNotFound, seatPinned],
  })
  async deactivate(@Ctx() ctx: GuildContext, @Param('seat_id', { schema: id }) seatId: string) {
    await this.seats.deactivate(ctx, seatId, { anywhere: false });
    return this.license(ctx);
  }
}
