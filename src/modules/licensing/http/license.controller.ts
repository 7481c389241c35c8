import { Body, Controller, Delete, Get, Param, Post, Put } from '@nestjs/common';
import type { z } from 'zod';
import {
  Ctx,
  forbidden,
  GUILD,
  type GuildContext,
  id,
  Operation,
} from '../../../platform/index.js';
import { BillingLinks } from '../checkout/billing-links.js';
import { notOnSale, seatInUse, seatLapsed, seatNotFound, seatPinned } from '../licensing.errors.js';
import { Offers } from '../offers.js';
import { Seats } from '../seats/seats.js';
import {
  activationBody,
  checkoutBody,
  licenseSchema,
  linkSchema,
  presentActiveSeat,
  presentLink,
} from './licensing.schemas.js';

const byHolder = {
  description:
    "For the seat's holder or the operator. A server's key speaks for no person, and is refused.",
  access: 'write',
  reply: licenseSchema,
} as const;

@Controller(`${GUILD}/license`)
export class LicenseController {
  constructor(
    private readonly seats: Seats,
    private readonly offers: Offers,
    private readonly links: BillingLinks,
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

  @Post('checkout-links')
  @Operation({
    id: 'createCheckoutLink',
    summary: 'Make a link at which someone buys a seat for this server',
    access: 'write',
    status: 201,
    reply: linkSchema,
    refusals: [notOnSale],
  })
  checkout(
    @Ctx() ctx: GuildContext,
    @Body({ schema: checkoutBody }) body: z.infer<typeof checkoutBody>,
  ) {
    const purchase = { store: body.provider, tier: body.tier, userId: body.user_id };
    return presentLink(this.links.checkout(ctx, purchase));
  }

  @Put('seats/:seat_id')
  @Operation({
    id: 'activateSeat',
    summary: 'Activate a seat in this server',
    ...byHolder,
    refusals: [forbidden, seatNotFound, seatInUse, seatLapsed, seatPinned],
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
