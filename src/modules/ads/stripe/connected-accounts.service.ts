import { Injectable } from '@nestjs/common';
import { Clock, Config, invalidRequest, Log, type SystemContext } from '../../../platform/index.js';
import { isStripeOutage, StoreFailuresService, StripeClient } from '../../core/licensing/index.js';
import { Publisher } from '../accounts/accounts.entities.js';
import { AdAccountsService } from '../accounts/ad-accounts.service.js';
import { alreadyConnected } from '../ads.errors.js';
import { ConnectClient, type Contact, isDefiniteRefusal } from './connect.client.js';

/** The Stripe accounts that publishers are paid to. */
@Injectable()
export class ConnectedAccountsService {
  constructor(
    private readonly stripe: StripeClient,
    private readonly connect: ConnectClient,
    private readonly accounts: AdAccountsService,
    private readonly failures: StoreFailuresService,
    private readonly config: Config,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  /**
   * Asks Stripe how the account stands, since its snapshot events do not cover Accounts v2. If
   * Stripe does not say, the last answer stays.
   */
  async refresh(ctx: SystemContext, publisher: Publisher): Promise<Publisher> {
    const { id, stripeAccountId, stripeAccountMode, onboardedAt } = publisher;
    if (!this.stripe.client || !stripeAccountId || stripeAccountMode !== this.stripe.mode) {
      return publisher;
    }
    try {
      const stripeAccountReadiness = onboardedAt
        ? await this.connect.readiness(stripeAccountId)
        : ((await this.connect.readinessOfAny(stripeAccountId)) ?? 'unusable');
      await ctx.db.em.nativeUpdate(Publisher, { id, stripeAccountId }, { stripeAccountReadiness });
      return { ...publisher, stripeAccountReadiness };
    } catch (error) {
      if (!isStripeOutage(error) && !isDefiniteRefusal(error)) throw error;
      this.log.warn({ publisherId: id, err: error }, 'Stripe did not say how an account stands');
      return publisher;
    }
  }

  /** Only the operator replaces an account that works, so a stolen key cannot redirect payouts. */
  async onboardingLink(ctx: SystemContext, publisherId: string, contact: Partial<Contact>) {
    this.stripe.requireClient();
    const publisher = await this.refresh(ctx, await this.accounts.publisher(ctx, publisherId));
    const { stripeAccountId, stripeAccountMode, stripeAccountReadiness, onboardedAt } = publisher;
    const isLeftFromTests = stripeAccountMode === 'test' && this.stripe.mode === 'live';
    const existing = isLeftFromTests ? undefined : stripeAccountId;
    const canGoOn =
      onboardedAt && stripeAccountMode === this.stripe.mode && stripeAccountReadiness !== 'ready';
    if (existing && !canGoOn) {
      throw alreadyConnected('This publisher has a Stripe account. The operator can replace it.');
    }

    const page = `${this.config.publicUrl}/ads/publishers/${publisherId}/payouts`;
    return this.failures.explained('open its form for payouts', async () =>
      this.connect.onboardingLink(existing ?? (await this.open(ctx, publisher, contact)), page),
    );
  }

  /** Of two accounts that are made at once, the first to be stored is the publisher's. */
  private async open(ctx: SystemContext, publisher: Publisher, contact: Partial<Contact>) {
    const { email, country } = contact;
    if (!email || !country) {
      throw invalidRequest('email and country: Stripe needs both to open an account');
    }
    const created = await this.connect
      .createAccount(publisher, { email, country })
      .catch((error: unknown) => {
        const isAboutContact =
          isDefiniteRefusal(error) && /country|cross_border|email/.test(error.code ?? '');
        throw isAboutContact ? invalidRequest(`Stripe refused: ${error.message}`) : error;
      });
    await ctx.db.em.nativeUpdate(
      Publisher,
      { id: publisher.id, stripeAccountId: publisher.stripeAccountId ?? null },
      {
        stripeAccountId: created,
        stripeAccountMode: this.stripe.mode,
        stripeAccountReadiness: 'incomplete',
        onboardedAt: this.clock.now(),
      },
    );
    const stored = await this.accounts.publisher(ctx, publisher.id);
    return stored.onboardedAt ? (stored.stripeAccountId ?? created) : created;
  }
}
