import { Injectable } from '@nestjs/common';
import Stripe from 'stripe';
import { isStripeOutage, StripeClient } from '../../core/licensing/index.js';
import type { Publisher, Readiness } from '../accounts/accounts.entities.js';
import { CENT } from '../charging/micros.js';
import type { Payout } from './stripe.entities.js';

export interface Contact {
  readonly email: string;
  readonly country: string;
}

const GROUP_PREFIX = 'ad_payout_';

export function payoutIdOf({ transfer_group: group }: Stripe.Transfer): string | undefined {
  return group?.startsWith(GROUP_PREFIX) ? group.slice(GROUP_PREFIX.length) : undefined;
}

/** Whether Stripe certainly did nothing. A clash of idempotency keys means that another call may have. */
export function isDefiniteRefusal(error: unknown): error is Stripe.errors.StripeError {
  if (!(error instanceof Stripe.errors.StripeError)) return false;
  const { statusCode = 0, code } = error;
  const mayPass =
    error instanceof Stripe.errors.StripeRateLimitError ||
    error instanceof Stripe.errors.StripeIdempotencyError ||
    code === 'idempotency_key_in_use' ||
    statusCode === 409;
  return statusCode >= 400 && statusCode < 500 && !mayPass;
}

/** For `catch`: an object that this key does not know gives nothing. */
export function unlessUnknown(error: unknown): undefined {
  const codes = ['resource_missing', 'account_invalid', 'not_found'];
  if (isDefiniteRefusal(error) && codes.includes(error.code ?? '')) return undefined;
  throw error;
}

/** Stripe Connect: publishers' accounts, and transfers to them. */
@Injectable()
export class ConnectClient {
  constructor(private readonly stripe: StripeClient) {}

  async createAccount({ id, name }: Publisher, { email, country }: Contact): Promise<string> {
    const account = await this.stripe.requireClient().v2.core.accounts.create({
      display_name: name,
      contact_email: email,
      identity: { country },
      dashboard: 'express',
      defaults: {
        responsibilities: { fees_collector: 'application', losses_collector: 'application' },
      },
      configuration: {
        recipient: { capabilities: { stripe_balance: { stripe_transfers: { requested: true } } } },
      },
      metadata: { ad_publisher_id: id },
    });
    return account.id;
  }

  onboardingLink(account: string, backTo: string) {
    return this.stripe.requireClient().v2.core.accountLinks.create({
      account,
      use_case: {
        type: 'account_onboarding',
        account_onboarding: { refresh_url: backTo, return_url: backTo },
      },
    });
  }

  /** Of an account that `createAccount` made. */
  async readiness(accountId: string): Promise<Readiness> {
    const { accounts } = this.stripe.requireClient().v2.core;
    const account = await accounts
      .retrieve(accountId, { include: ['configuration.recipient'] })
      .catch(unlessUnknown);
    const { status, status_details: details = [] } =
      account?.configuration?.recipient?.capabilities?.stripe_balance?.stripe_transfers ?? {};
    if (status === 'active') return 'ready';
    if (details.some(({ resolution }) => resolution === 'provide_info')) return 'incomplete';
    const isChecked = details.some(({ code }) => code === 'requirements_pending_verification');
    return status === 'pending' || isChecked ? 'in_review' : 'unusable';
  }

  /** Of any connected account, by the older API, which knows them all. Nothing for an unknown one. */
  async readinessOfAny(accountId: string): Promise<Readiness | undefined> {
    const { accounts } = this.stripe.requireClient().v1;
    const account = await accounts.retrieve(accountId).catch(unlessUnknown);
    if (!account) return undefined;
    const status = account.capabilities?.transfers;
    if (status === 'active') return 'ready';
    return status === 'pending' ? 'in_review' : 'incomplete';
  }

  /** Stripe may forget an idempotency key after a day, so a payout's transfer is found by its group. */
  async findTransfer(payoutId: string): Promise<Stripe.Transfer | undefined> {
    const { transfers } = this.stripe.requireClient().v1;
    return (await transfers.list({ transfer_group: GROUP_PREFIX + payoutId, limit: 1 })).data[0];
  }

  transfer({ id, amount, destination, publisherId }: Payout): Promise<Stripe.Transfer> {
    return this.stripe.requireClient().v1.transfers.create(
      {
        amount: amount / CENT,
        currency: 'usd',
        destination,
        transfer_group: GROUP_PREFIX + id,
        metadata: { ad_publisher_id: publisherId },
      },
      { idempotencyKey: GROUP_PREFIX + id },
    );
  }

  /** What transfers can draw on, in micro-dollars. Nothing if Stripe does not say. */
  async availableBalance(): Promise<number | undefined> {
    try {
      const balance = await this.stripe.client?.v1.balance.retrieve();
      const dollars = balance?.available.find(({ currency }) => currency === 'usd');
      return balance && (dollars?.amount ?? 0) * CENT;
    } catch (error) {
      if (isStripeOutage(error) || isDefiniteRefusal(error)) return undefined;
      throw error;
    }
  }
}
