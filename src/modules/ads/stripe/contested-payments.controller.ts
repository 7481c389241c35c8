import { Controller, Get, Param, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  id,
  listOf,
  notFound,
  Operation,
  pageById,
  type PageQuery,
  pageQuery,
  type SystemContext,
  timestamp,
} from '../../../platform/index.js';
import { nothingToRelease } from '../ads.errors.js';
import { type ContestedPayment, ContestedPaymentsService } from './contested-payments.service.js';
import { CONTESTS } from './stripe.entities.js';

const paymentSchema = z.object({
  id: id.meta({ description: 'It changes with each new dispute, warning or refund.' }),
  payment_intent_id: z.string(),
  advertiser_id: id,
  advertiser_name: z.string(),
  contest: z.enum(CONTESTS).nullable().meta({ description: 'Null once nothing is open.' }),
  frozen_micros: z.int(),
  cancelled_micros: z.int(),
  flagged_at: timestamp,
  released_at: timestamp.nullable(),
});

function present(payment: ContestedPayment): z.infer<typeof paymentSchema> {
  return {
    id: payment.id,
    payment_intent_id: payment.paymentIntentId,
    advertiser_id: payment.advertiserId,
    advertiser_name: payment.advertiserName,
    contest: payment.contest,
    frozen_micros: payment.frozen,
    cancelled_micros: payment.cancelled,
    flagged_at: payment.flaggedAt.toISOString(),
    released_at: payment.releasedAt?.toISOString() ?? null,
  };
}

@Controller('v1/ads/contested-payments')
export class ContestedPaymentsController {
  constructor(private readonly payments: ContestedPaymentsService) {}

  @Get()
  @Operation({
    id: 'listContestedAdPayments',
    summary: 'List payments with a dispute, a fraud warning or a refund, newest first',
    access: 'operator',
    reply: listOf('ContestedAdPayment', paymentSchema),
  })
  list(@Ctx() ctx: SystemContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageById(query, (slice) => this.payments.list(ctx, slice), present);
  }

  @Post(':payment_id/release')
  @Operation({
    id: 'releaseContestedAdPayment',
    summary: 'Pay the earnings that a payment funded, whatever becomes of it',
    ownTransactions: true,
    access: 'operator',
    status: 204,
    refusals: [notFound, nothingToRelease],
  })
  async release(@Ctx() ctx: SystemContext, @Param('payment_id', { schema: id }) flagId: string) {
    await this.payments.release(ctx, flagId);
  }
}
