import { Body, Controller, Delete, Get, Param, Patch, Post, Query } from '@nestjs/common';
import type { z } from 'zod';
import {
  addressForbidden,
  Ctx,
  GUILD,
  type GuildContext,
  id,
  notFound,
  Operation,
  pageById,
  type PageQuery,
  pageQuery,
  SECOND,
} from '../../../../platform/index.js';
import { WebhookEndpointsService, tooManyEndpoints } from '../webhook-endpoints.service.js';
import {
  createBody,
  endpointList,
  endpointSchema,
  presentEndpoint,
  presentWithSecret,
  rotationBody,
  updateBody,
  withSecretSchema,
} from './webhooks.schemas.js';

@Controller(`${GUILD}/webhook-endpoints`)
export class EndpointsController {
  constructor(private readonly endpoints: WebhookEndpointsService) {}

  @Post()
  @Operation({
    id: 'createWebhookEndpoint',
    summary: 'Send events to an address',
    ownTransactions: true,
    access: 'write',
    forAdministrators: true,
    status: 201,
    reply: withSecretSchema,
    refusals: [addressForbidden, tooManyEndpoints],
  })
  async create(
    @Ctx() ctx: GuildContext,
    @Body({ schema: createBody }) { event_types, ...body }: z.infer<typeof createBody>,
  ) {
    return presentWithSecret(
      await this.endpoints.create(ctx, { ...body, eventTypes: event_types }),
    );
  }

  @Get()
  @Operation({
    id: 'listWebhookEndpoints',
    summary: 'List webhook endpoints',
    access: 'read',
    forAdministrators: true,
    tier: 'none',
    reply: endpointList,
  })
  list(@Ctx() ctx: GuildContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageById(query, (slice) => this.endpoints.list(ctx, slice), presentEndpoint);
  }

  @Get(':endpoint_id')
  @Operation({
    id: 'getWebhookEndpoint',
    summary: 'Read a webhook endpoint',
    access: 'read',
    forAdministrators: true,
    reply: endpointSchema,
    refusals: [notFound],
  })
  async get(@Ctx() ctx: GuildContext, @Param('endpoint_id', { schema: id }) endpointId: string) {
    return presentEndpoint(await this.endpoints.find(ctx, endpointId));
  }

  @Patch(':endpoint_id')
  @Operation({
    id: 'updateWebhookEndpoint',
    summary: 'Change, disable or enable a webhook endpoint',
    access: 'write',
    forAdministrators: true,
    reply: endpointSchema,
    refusals: [notFound, addressForbidden],
  })
  async update(
    @Ctx() ctx: GuildContext,
    @Param('endpoint_id', { schema: id }) endpointId: string,
    @Body({ schema: updateBody }) { event_types, enabled, ...body }: z.infer<typeof updateBody>,
  ) {
    const changes = { ...body, eventTypes: event_types, isEnabled: enabled };
    return presentEndpoint(await this.endpoints.update(ctx, endpointId, changes));
  }

  @Delete(':endpoint_id')
  @Operation({
    id: 'deleteWebhookEndpoint',
    summary: 'Delete a webhook endpoint and its log',
    access: 'write',
    forAdministrators: true,
    tier: 'none',
    reply: endpointSchema,
    refusals: [notFound],
  })
  async delete(@Ctx() ctx: GuildContext, @Param('endpoint_id', { schema: id }) endpointId: string) {
    return presentEndpoint(await this.endpoints.delete(ctx, endpointId));
  }

  @Post(':endpoint_id/rotation')
  @Operation({
    id: 'rotateWebhookSecret',
    summary: "Replace an endpoint's secret",
    access: 'write',
    forAdministrators: true,
    reply: withSecretSchema,
    refusals: [notFound],
  })
  async rotate(
    @Ctx() ctx: GuildContext,
    @Param('endpoint_id', { schema: id }) endpointId: string,
    @Body({ schema: rotationBody }) body: z.infer<typeof rotationBody>,
  ) {
    const graceMs = body.grace_seconds * SECOND;
    return presentWithSecret(await this.endpoints.rotateSecret(ctx, endpointId, graceMs));
  }
}
