import { z } from 'zod';
import { MINUTE } from '../../platform/index.js';
import { CLOSED_PAGE, page, redirect } from '../stand-in/pages.js';
import { randomId } from '../stand-in/server.js';
import type { Account } from './account.js';
import { type Call, metadataParam, StripeFault } from './api.js';

const LINK_LASTS_MS = 5 * MINUTE;
const COUNTRIES = ['US', 'CA', 'GB', 'DE', 'FR'];

/** How the capability to receive transfers stands, in the words of Accounts v2 and of v1. */
const STAGES = {
  new: {
    v2: 'restricted',
    v1: 'inactive',
    details: [{ code: 'requirements_past_due', resolution: 'provide_info' }],
  },
  submitted: {
    v2: 'pending',
    v1: 'pending',
    details: [{ code: 'requirements_pending_verification', resolution: 'no_resolution' }],
  },
  verified: { v2: 'active', v1: 'active', details: [] },
  rejected: {
    v2: 'rejected',
    v1: 'inactive',
    details: [{ code: 'rejected_fraud', resolution: 'contact_stripe' }],
  },
} as const;
type Stage = keyof typeof STAGES;

const requested = z.object({ stripe_transfers: z.object({ requested: z.literal(true) }) });
const accountParams = z.strictObject({
  display_name: z.string().optional(),
  contact_email: z.email(),
  identity: z.object({ country: z.string().length(2) }),
  dashboard: z.literal('express'),
  defaults: z.object({
    responsibilities: z.object({
      fees_collector: z.literal('application'),
      losses_collector: z.literal('application'),
    }),
  }),
  configuration: z.object({
    recipient: z.object({ capabilities: z.object({ stripe_balance: requested }) }),
  }),
  metadata: metadataParam,
});
const linkParams = z.strictObject({
  account: z.string(),
  use_case: z.strictObject({
    type: z.literal('account_onboarding'),
    account_onboarding: z.strictObject({ refresh_url: z.url(), return_url: z.url() }),
  }),
});
const included = z.object({ include: z.array(z.string()).default([]) });

interface Link {
  readonly account: string;
  readonly returnUrl: string;
  readonly refreshUrl: string;
  expiresAt: number;
}

/** Connect's accounts and their onboarding. No snapshot event tells of a change in them. */
export class ConnectedAccounts {
  /** Whether the platform has signed up for Connect. */
  isEnabled = true;
  readonly stages = new Map<string, Stage>();
  private readonly madeByV2 = new Set<string>();
  private readonly links = new Map<string, Link>();

  constructor(private readonly account: Account) {
    const { api, server } = account;
    api.on('POST /v2/core/accounts', (call) => this.create(call));
    api.on('GET /v2/core/accounts/:id', (call) => this.inV2(call.param('id'), call));
    api.on('POST /v2/core/account_links', (call) => this.link(call));
    api.on('GET /v1/accounts/:id', ({ param }) => this.inV1(param('id')));

    server.on('GET /onboarding/:id', ({ param, url }) => {
      const link = this.links.get(param('id'));
      if (!link) return CLOSED_PAGE;
      if (link.expiresAt <= account.now()) return redirect(link.refreshUrl);
      return page({
        title: 'Set up payouts',
        paragraphs: ['Stripe asks here who you are, and for your bank account.'],
        actions: [
          { label: 'Submit', url: url.href, method: 'post' },
          { label: 'Finish later', url: link.returnUrl },
        ],
      });
    });
    server.on('POST /onboarding/:id', ({ param }) => {
      const link = this.links.get(param('id'));
      if (!link) return CLOSED_PAGE;
      if (link.expiresAt <= account.now()) return redirect(link.refreshUrl);
      link.expiresAt = 0;
      this.stages.set(link.account, 'verified');
      return redirect(link.returnUrl);
    });
  }

  /** An account that the operator has made in Stripe's dashboard. */
  add(stage: Stage): string {
    const id = randomId('acct');
    this.stages.set(id, stage);
    return id;
  }

  private create(call: Call) {
    const { identity } = accountParams.parse(call.params);
    if (!this.isEnabled) {
      throw new StripeFault(400, 'platform_registration_required', 'Sign up for Connect first.');
    }
    if (!COUNTRIES.includes(identity.country.toUpperCase())) {
      const message = `Accounts in ${identity.country} cannot be made by this platform.`;
      throw new StripeFault(400, 'cross_border_connected_account_creation_not_allowed', message);
    }
    const id = this.add('new');
    this.madeByV2.add(id);
    return this.inV2(id, call);
  }

  private link({ params }: Call) {
    const { account, use_case } = linkParams.parse(params);
    this.stageInV2(account);
    const id = randomId('link');
    const { return_url: returnUrl, refresh_url: refreshUrl } = use_case.account_onboarding;
    const expiresAt = this.account.now() + LINK_LASTS_MS / 1000;
    this.links.set(id, { account, returnUrl, refreshUrl, expiresAt });
    return {
      object: 'v2.core.account_link',
      account,
      use_case,
      url: `${this.account.server.url}/onboarding/${id}`,
      expires_at: new Date(expiresAt * 1000).toISOString(),
    };
  }

  /** A configuration is left out unless it is asked for. */
  private inV2(id: string, { params }: Call) {
    const { v2: status, details } = STAGES[this.stageInV2(id)];
    const capabilities = {
      stripe_balance: { stripe_transfers: { status, status_details: details } },
    };
    const isAsked = included.parse(params).include.includes('configuration.recipient');
    const configuration = isAsked ? { recipient: { applied: true, capabilities } } : null;
    return { id, object: 'v2.core.account', configuration };
  }

  private stageInV2(id: string): Stage {
    const stage = this.stages.get(id);
    if (!stage) throw new StripeFault(404, 'not_found', `No such account: '${id}'`);
    if (!this.madeByV2.has(id)) {
      throw new StripeFault(400, 'v1_account_instead_of_v2_account', 'This is a v1 account.');
    }
    return stage;
  }

  private inV1(id: string) {
    const stage = this.stages.get(id);
    if (!stage) throw new StripeFault(403, 'account_invalid', `The key has no access to '${id}'.`);
    return { id, object: 'account', capabilities: { transfers: STAGES[stage].v1 } };
  }
}
