import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import type { z } from 'zod';
import {
  Ctx,
  GUILD,
  GUILD_LIMITS,
  type GuildContext,
  id,
  notFound,
  Operation,
  pageById,
} from '../../../../platform/index.js';
import { WebhookDeliveriesService, endpointDisabled } from '../webhook-deliveries.service.js';
import {
  deliveryList,
  deliveryQuery,
  deliverySchema,
  presentDelivery,
  replayBody,
  replaySchema,
} from './webhooks.schemas.js';

const queueing = {
  access: 'write',
  forAdministrators: true,
  status: 202,
  refusals: [notFound, endpointDisabled],
} as const;

@Controller(GUILD)
export class DeliveriesController {
  constructor(private readonly deliveries: WebhookDeliveriesService) {}

  @Get('webhook-endpoints/:endpoint_id/deliveries')
  @Operation({
    id: 'listWebhookDeliveries',
    summary: "List an endpoint's deliveries of the last 30 days, newest first",
    access: 'read',
    forAdministrators: true,
    reply: deliveryList,
    refusals: [notFound],
  })
  list(
    @Ctx() ctx: GuildContext,
    @Param('endpoint_id', { schema: id }) endpointId: string,
    @Query({ schema: deliveryQuery }) query: z.infer<typeof deliveryQuery>,
  ) {
    return pageById(
      query,
      (slice) => this.deliveries.list(ctx, endpointId, query.state, slice),
      presentDelivery,
    );
  }

  @Post('webhook-endpoints/:endpoint_id/tests')
  @Operation({
    id: 'testWebhookEndpoint',
    summary: 'Send a test event',
    ...queueing,
    reply: deliverySchema,
  })
  async test(@Ctx() ctx: GuildContext, @Param('endpoint_id', { schema: id }) endpointId: string) {
    return presentDelivery(await this.deliveries.test(ctx, endpointId));
  }

  @Post('webhook-endpoints/:endpoint_id/replays')
  @Operation({
    id: 'replayMissedWebhooks',
    summary: 'Send every event that an endpoint has missed since a time',
    limit: GUILD_LIMITS.bulkChanges,
    ...queueing,
    reply: replaySchema,
  })
  async replayMissed(
    @Ctx() ctx: GuildContext,
    @Param('endpoint_id', { schema: id }) endpointId: string,
    @Body({ schema: replayBody }) { since }: z.infer<typeof replayBody>,
  ) {
    return { queued: await this.deliveries.replayMissed(ctx, endpointId, new Date(since)) };
  }

  @Get('webhook-deliveries/:delivery_id')
  @Operation({
    id: 'getWebhookDelivery',
    summary: 'Read a delivery and its attempts',
    access: 'read',
    forAdministrators: true,
    reply: deliverySchema,
    refusals: [notFound],
  })
  async get(@Ctx() ctx: GuildContext, @Param('delivery_id', { schema: id }) deliveryId: string) {
    return presentDelivery(await this.deliveries.find(ctx, deliveryId));
  }

  @Post('webhook-deliveries/:delivery_id/replays')
  @Operation({
    id: 'replayWebhookDelivery',
    summary: "Send a delivery's event again",
    ...queueing,
    reply: deliverySchema,
  })
  async replay(@Ctx() ctx: GuildContext, @Param('delivery_id', { schema: id }) deliveryId: string) {
    return presentDelivery(await this.deliveries.replay(ctx, deliveryId));
  }
}
