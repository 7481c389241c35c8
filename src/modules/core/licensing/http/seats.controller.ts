import { Body, Controller, Delete, Get, Param, Patch, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  emptyBody,
  id,
  Operation,
  pageById,
  type SystemContext,
} from '../../../../platform/index.js';
import { BillingLinksService } from '../checkout/billing-links.service.js';
import { seatHasHolder, seatNotFound, wrongProvider } from '../licensing.errors.js';
import { SeatGrantsService } from '../seats/seat-grants.service.js';
import { ReconciliationService } from '../sync/reconciliation.service.js';
import {
  grantBody,
  holderBody,
  linkSchema,
  presentLink,
  presentSeat,
  seatList,
  seatQuery,
  seatSchema,
} from './licensing.schemas.js';

const oneSeat = { access: 'operator', reply: seatSchema, refusals: [seatNotFound] } as const;

@Controller('v1')
export class SeatsController {
  constructor(
    private readonly grants: SeatGrantsService,
    private readonly links: BillingLinksService,
    private readonly reconciliation: ReconciliationService,
  ) {}

  @Get('seats')
  @Operation({
    id: 'listSeats',
    summary: 'List seats, newest first',
    access: 'operator',
    reply: seatList,
  })
  list(@Ctx() ctx: SystemContext, @Query({ schema: seatQuery }) query: z.infer<typeof seatQuery>) {
    const filter = {
      ...(query.user_id && { userId: query.user_id }),
      ...(query.guild_id && { guildId: query.guild_id }),
      ...(query.external_id && { externalId: query.external_id }),
    };
    return pageById(query, (slice) => this.grants.list(ctx, filter, slice), presentSeat);
  }

  @Post('seats')
  @Operation({
    id: 'grantSeat',
    summary: 'Grant a seat',
    access: 'operator',
    status: 201,
    reply: seatSchema,
  })
  async grant(
    @Ctx() ctx: SystemContext,
    @Body({ schema: grantBody }) body: z.infer<typeof grantBody>,
  ) {
    const seat = await this.grants.grant(ctx, {
      tier: body.tier,
      userId: body.user_id ?? null,
      guildId: body.guild_id ?? null,
      endsAt: body.ends_at ? new Date(body.ends_at) : null,
      note: body.note ?? null,
    });
    return presentSeat(seat);
  }

  @Get('seats/:seat_id')
  @Operation({ id: 'getSeat', summary: 'Read a seat', ...oneSeat })
  async get(@Ctx() ctx: SystemContext, @Param('seat_id', { schema: id }) seatId: string) {
    return presentSeat(await this.grants.get(ctx, seatId));
  }

  @Patch('seats/:seat_id')
  @Operation({
    id: 'assignSeat',
    summary: 'Give a holder to a seat that has none',
    ...oneSeat,
    refusals: [seatNotFound, seatHasHolder],
  })
  async assign(
    @Ctx() ctx: SystemContext,
    @Param('seat_id', { schema: id }) seatId: string,
    @Body({ schema: holderBody }) body: z.infer<typeof holderBody>,
  ) {
    return presentSeat(await this.grants.assign(ctx, seatId, body.user_id));
  }

  @Delete('seats/:seat_id')
  @Operation({
    id: 'endSeat',
    summary: 'End a seat now',
    description:
      'This cancels no subscription: a seat comes back while its provider counts it as live.',
    ...oneSeat,
  })
  async end(@Ctx() ctx: SystemContext, @Param('seat_id', { schema: id }) seatId: string) {
    return presentSeat(await this.grants.end(ctx, seatId));
  }

  @Post('seats/:seat_id/portal-links')
  @Operation({
    id: 'createPortalLink',
    summary: "Make a link to the holder's customer portal at Stripe",
    access: 'operator',
    status: 201,
    reply: linkSchema,
    refusals: [seatNotFound, wrongProvider],
  })
  async portal(
    @Ctx() ctx: SystemContext,
    @Param('seat_id', { schema: id }) seatId: string,
    @Body({ schema: emptyBody }) _body: object,
  ) {
    return presentLink(this.links.portal(await this.grants.stripeCustomerOf(ctx, seatId)));
  }

  @Post('billing/reconciliations')
  @Operation({
    id: 'reconcileSeats',
    summary: 'Compare the seats with every provider now',
    description: 'This also happens every hour.',
    access: 'operator',
    status: 202,
    reply: z.object({ started: z.boolean() }).meta({ id: 'ReconciliationReceipt' }),
  })
  async reconcile(@Ctx() ctx: SystemContext, @Body({ schema: emptyBody }) _body: object) {
    await this.reconciliation.request(ctx);
    return { started: true };
  }
}
