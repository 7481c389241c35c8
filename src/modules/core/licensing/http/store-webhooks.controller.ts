import { Controller, Post, type RawBodyRequest, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Ctx, Operation, type SystemContext } from '../../../../platform/index.js';
import { billingNotConfigured, invalidSignature } from '../licensing.errors.js';
import { StripeWebhooksService } from '../stripe/stripe-webhooks.service.js';
import { WhopWebhooksService } from '../whop/whop-webhooks.service.js';

const receipt = z.object({ received: z.boolean() }).meta({ id: 'WebhookReceipt' });
const refusals = [invalidSignature, billingNotConfigured];

@Controller('v1/billing')
export class StoreWebhooksController {
  constructor(
    private readonly stripe: StripeWebhooksService,
    private readonly whop: WhopWebhooksService,
  ) {}

  @Post('stripe/webhook')
  @Operation({
    id: 'receiveStripeWebhook',
    summary: 'Receive an event from Stripe',
    description: 'Stripe calls this, with a `Stripe-Signature` header.',
    access: 'public',
    reply: receipt,
    refusals,
  })
  async fromStripe(@Ctx() ctx: SystemContext, @Req() request: RawBodyRequest<FastifyRequest>) {
    const signature = request.headers['stripe-signature']?.toString();
    await this.stripe.receive(ctx, request.rawBody ?? Buffer.alloc(0), signature);
    return { received: true };
  }

  @Post('whop/webhook')
  @Operation({
    id: 'receiveWhopWebhook',
    summary: 'Receive an event from Whop',
    description: 'Whop calls this, with the headers of Standard Webhooks.',
    access: 'public',
    reply: receipt,
    refusals,
  })
  async fromWhop(@Ctx() ctx: SystemContext, @Req() request: RawBodyRequest<FastifyRequest>) {
    await this.whop.receive(ctx, request.rawBody ?? Buffer.alloc(0), request.headers);
    return { received: true };
  }
}
