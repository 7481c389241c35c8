import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { Clock, notFound, type Slice, type SystemContext } from '../../../platform/index.js';
import { nothingToRelease } from '../ads.errors.js';
import { WithholdingService } from '../charging/withholding.service.js';
import { type Contest, Purchase } from './stripe.entities.js';

export interface ContestedPayment {
  readonly id: string;
  readonly paymentIntentId: string;
  readonly advertiserId: string;
  readonly advertiserName: string;
  readonly contest: Contest | null;
  readonly frozen: number;
  readonly cancelled: number;
  readonly flaggedAt: Date;
  readonly releasedAt: Date | null;
}

/** Payments that are or were contested, or have partly gone back, as the operator decides on them. */
@Injectable()
export class ContestedPaymentsService {
  constructor(
    private readonly withholding: WithholdingService,
    private readonly clock: Clock,
  ) {}

  list({ db }: SystemContext, { limit, before }: Slice): Promise<ContestedPayment[]> {
    return db.rows(sql<ContestedPayment>`
      select flag_id as id, payment_intent_id, advertiser_id, name as advertiser_name, contest,
        flagged_at, released_at, withheld.frozen, withheld.cancelled
      from ad_purchases purchase
      join ad_advertisers advertiser on advertiser.id = advertiser_id,
      lateral (
        select coalesce(sum(frozen), 0)::float8 as frozen,
          coalesce(sum(cancelled), 0)::float8 as cancelled
        from ad_withheld_earnings where payment_intent_id = purchase.payment_intent_id) withheld
      where flag_id is not null and removed_at is null
        ${before ? sql`and flag_id < ${before}` : sql``}
      order by flag_id desc limit ${limit}`);
  }

  /** The publishers are paid for what it funded, at the operator's own risk. */
  async release(ctx: SystemContext, flagId: string): Promise<void> {
    const purchase = await ctx.db.em.findOne(Purchase, { flagId, removedAt: null });
    if (!purchase) throw notFound('There is no such contested payment. List them again.');
    const changed = await ctx.db.em.nativeUpdate(
      Purchase,
      { flagId, releasedAt: null },
      { releasedAt: this.clock.now(), needsRecount: true },
    );
    if (!changed) throw nothingToRelease("This payment's earnings were released before.");
    await this.withholding.recount(ctx, purchase);
  }
}
