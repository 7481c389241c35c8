import { Body, Controller, Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  emptyBody,
  id,
  includesTier,
  listOf,
  Operation,
  type SystemContext,
} from '../../../platform/index.js';
import { BillingLinks } from '../checkout/billing-links.js';
import { TIER_CONTENTS } from '../discord/premium.views.js';
import { seatNotFound, wrongProvider } from '../licensing.errors.js';
import { Offers, PAID_TIERS } from '../offers.js';
import { Grants } from '../seats/grants.js';
import { Seats } from '../seats/seats.js';
import { linkSchema, presentLink, presentSeat, seatSchema } from './licensing.schemas.js';

const ownSeat = seatSchema.omit({ note: true }).extend({ guild_name: z.string().nullable() });
const tierSchema = z.object({
  tier: z.enum(PAID_TIERS),
  summary: z.string(),
  free: z.boolean().meta({ description: 'Whether every server has it without a seat.' }),
  on_sale: z.boolean(),
});

/** What a buyer sees in the dashboard. */
@Controller('v1')
export class OwnSeatsController {
  constructor(
    private readonly seats: Seats,
    private readonly grants: Grants,
    private readonly offers: Offers,
    private readonly links: BillingLinks,
  ) {}

  @Get('tiers')
  @Operation({
    id: 'listTiers',
    summary: 'List the tiers, and what each brings',
    access: 'public',
    reply: listOf('TierOffer', tierSchema),
  })
  tiers() {
    const { defaultTier, onSale } = this.offers;
    const data = PAID_TIERS.map((tier) => ({
      tier,
      summary: TIER_CONTENTS[tier],
      free: includesTier(defaultTier, tier),
      on_sale: onSale.some((offer) => offer.tier === tier),
    }));
    return { data, next_cursor: null };
  }

  @Get('me/seats')
  @Operation({
    id: 'listOwnSeats',
    summary: "List the signed-in person's seats",
    access: 'user',
    reply: listOf('OwnSeat', ownSeat),
  })
  async list(@Ctx() ctx: SystemContext) {
    const data = (await this.seats.heldBy(ctx, ctx.actor.id ?? '')).map((seat) => {
      // The note is the operator's own.
      const { note: _note, ...shown } = presentSeat(seat);
      return { ...shown, guild_name: seat.guildName ?? null };
    });
    return { data, next_cursor: null };
  }

  @Post('me/seats/:seat_id/portal-links')
  @Operation({
    id: 'createOwnPortalLink',
    summary: "Make a link to one's own customer portal at Stripe",
    access: 'user',
    status: 201,
    reply: linkSchema,
    refusals: [seatNotFound, wrongProvider],
  })
  async portal(
    @Ctx() ctx: SystemContext,
    @Param('seat_id', { schema: id }) seatId: string,
    @Body({ schema: emptyBody }) _body: object,
  ) {
    const held = await this.seats.heldBy(ctx, ctx.actor.id ?? '');
    if (!held.some((seat) => seat.id === seatId)) throw seatNotFound('You hold no such seat.');
    return presentLink(this.links.portal(await this.grants.stripeCustomerOf(ctx, seatId)));
  }
}
