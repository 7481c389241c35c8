import { hash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type Stripe from 'stripe';
import { Clock, DAY, Log, MINUTE, type SystemContext } from '../../../../platform/index.js';
import { Seat } from '../seats/seat.entities.js';
import { StripeClient, stripeIdOf } from '../stripe/stripe.client.js';
import { TRIAL_MARK, TrialsService } from '../trials/trials.service.js';
import type { Purchase } from './billing-links.service.js';
import { CheckoutClient } from './checkout.client.js';
import { OpenCheckout } from './open-checkout.entities.js';
import { ReturnPagesService } from './return-pages.service.js';

type Session = Stripe.Checkout.Session;

/** Sells a seat through Stripe. A buyer has one open session for a server, so two tabs buy one seat. */
@Injectable()
export class SeatCheckoutsService {
  constructor(
    private readonly client: CheckoutClient,
    private readonly stripe: StripeClient,
    private readonly trials: TrialsService,
    private readonly returns: ReturnPagesService,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  /** Returns the address to send the buyer to. */
  async open(
    ctx: SystemContext,
    purchase: Purchase,
    priceId: string,
    token: string,
  ): Promise<string> {
    const { guildId, userId } = purchase;
    const order = await this.orderOf(ctx, purchase, priceId);
    const orderHash = hash('sha256', JSON.stringify(order));
    const rows = await ctx.db.em.find(
      OpenCheckout,
      { guildId, userId, createdAt: { $gt: this.clock.after(-DAY) } },
      { orderBy: { createdAt: 'asc' } },
    );

    for (const row of rows) {
      const session = await this.attempt((sessions) => sessions.retrieve(row.sessionId));
      if (session?.url && row.orderHash === orderHash) return session.url;
      if (session?.success_url && (await this.awaitsItsSeat(ctx, session))) {
        return session.success_url;
      }
      if (session?.status === 'open') await this.attempt((sessions) => sessions.expire(session.id));
    }

    // A double click opens one session. The minute lets a failure, which Stripe replays, pass.
    const minute = Math.floor(this.clock.millis() / MINUTE);
    const earlier = rows.map(({ sessionId }) => sessionId);
    const key = hash('sha256', JSON.stringify([token, orderHash, earlier, minute]));
    const { id, url } = await this.client.open(order, key);
    const row = { sessionId: id, guildId, userId, orderHash, createdAt: this.clock.now() };
    await ctx.db.em.upsert(OpenCheckout, row, { onConflictAction: 'ignore' });
    await ctx.db.em.nativeDelete(OpenCheckout, { sessionId: earlier });
    return url ?? this.returns.afterPaying(purchase);
  }

  private async orderOf(
    ctx: SystemContext,
    purchase: Purchase,
    priceId: string,
  ): Promise<Stripe.Checkout.SessionCreateParams> {
    const { userId, guildId, isOwn } = purchase;
    const latest = await ctx.db.em.findOne(
      Seat,
      { provider: 'stripe', userId, $or: [{ stripeMode: this.stripe.mode }, { stripeMode: null }] },
      { orderBy: { id: 'desc' } },
    );
    const customer = isOwn && latest?.customerId;
    const trialDays = await this.trials.daysFor(ctx, userId, guildId);
    const metadata = { discord_user_id: userId, guild_id: guildId };
    return {
      mode: 'subscription',
      line_items: [{ price: priceId, quantity: 1 }],
      client_reference_id: userId,
      ...(customer && { customer }),
      metadata,
      subscription_data:
        trialDays > 0
          ? { metadata: { ...metadata, [TRIAL_MARK]: 'true' }, trial_period_days: trialDays }
          : { metadata },
      success_url: this.returns.afterPaying(purchase),
      cancel_url: this.returns.afterLeaving(purchase),
    };
  }

  /** The buyer has paid, and Stripe's word of it has not arrived. */
  private async awaitsItsSeat({ db }: SystemContext, session: Session): Promise<boolean> {
    const externalId = stripeIdOf(session.subscription);
    if (session.status !== 'complete' || !externalId) return false;
    return (await db.em.count(Seat, { provider: 'stripe', externalId })) === 0;
  }

  /** Trouble with an earlier session must not stop a sale. */
  private async attempt(
    call: (sessions: Stripe['v1']['checkout']['sessions']) => Promise<Session>,
  ) {
    try {
      return await call(this.stripe.requireClient().v1.checkout.sessions);
    } catch (error) {
      this.log.warn({ err: error }, 'An earlier Checkout session could not be read or closed');
      return undefined;
    }
  }
}
