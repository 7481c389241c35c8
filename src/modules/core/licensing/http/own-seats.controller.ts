import { Body, Controller, Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  emptyBody,
  id,
  listOf,
  Operation,
  type SystemContext,
} from '../../../../platform/index.js';
import { BillingLinksService } from '../checkout/billing-links.service.js';
import {
  billingNotConfigured,
  providerRefused,
  providerUnavailable,
  seatHasHolder,
  seatNotFound,
  wrongProvider,
} from '../licensing.errors.js';
import { SeatGrantsService } from '../seats/seat-grants.service.js';
import { SeatsService } from '../seats/seats.service.js';
import { LicenseKeysService } from '../whop/license-keys.service.js';
import { linkSchema, presentLink, presentSeat, seatSchema } from './licensing.schemas.js';
import { claimBody } from './plan-choices.schemas.js';

const ownSeat = seatSchema.omit({ note: true }).extend({ guild_name: z.string().nullable() });
/** What a buyer sees in the dashboard. */
@Controller('v1')
export class OwnSeatsController {
  constructor(
    private readonly seats: SeatsService,
    private readonly grants: SeatGrantsService,
    private readonly licenseKeys: LicenseKeysService,
    private readonly links: BillingLinksService,
  ) {}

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

  @Post('me/seat-claims')
  @Operation({
    id: 'claimSeat',
    summary: 'Become the holder of a seat bought at Whop, by its licence key',
    description: 'A person may try five keys an hour.',
    access: 'user',
    reply: seatSchema.omit({ note: true }),
    refusals: [
      billingNotConfigured,
      providerRefused,
      providerUnavailable,
      seatHasHolder,
      seatNotFound,
    ],
    ownTransactions: true,
  })
  async claim(
    @Ctx() ctx: SystemContext,
    @Body({ schema: claimBody }) body: z.infer<typeof claimBody>,
  ) {
    const seat = await this.licenseKeys.claim(ctx, ctx.actor.id ?? '', body.license_key);
    const { note: _note, ...shown } = presentSeat(seat);
    return shown;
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
