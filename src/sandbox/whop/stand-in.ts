import { createHmac } from 'node:crypto';
import { z } from 'zod';
import { type Clock, DAY, type Environment } from '../../platform/index.js';
import { WebhookSender } from '../stand-in/webhook-sender.js';
import { CLOSED_PAGE, page, redirect } from '../stand-in/pages.js';
import { type Answer, json, randomId, type Request, StandInServer } from '../stand-in/server.js';
import { newPlans } from './plans.js';

type Status =
  | 'trialing'
  | 'active'
  | 'past_due'
  | 'completed'
  | 'canceled'
  | 'expired'
  | 'unresolved'
  | 'drafted'
  | 'canceling';

/** It has no Discord id, and no field that says whether it is valid. */
interface Membership {
  readonly id: string;
  readonly company: { id: string };
  readonly user: { id: string };
  readonly metadata: Record<string, unknown> | null;
  /** Only a product that sells software licences has one. */
  readonly license_key: string | null;
  plan: { id: string };
  status: Status;
  cancel_at_period_end: boolean;
  renewal_period_end: string | null;
}

const configurationBody = z.object({
  plan_id: z.string(),
  metadata: z.record(z.string(), z.unknown()).nullable().default(null),
  redirect_url: z.url(),
});

const missing = json(404, { error: { type: 'not_found', message: 'Not found.' } });

/** Whop on loopback: plans, memberships, checkout configurations and v1 webhooks. */
export class WhopStandIn {
  readonly apiKey = randomId('apik');
  readonly webhookSecret = randomId('ws');
  readonly companyId = randomId('biz');
  readonly server = new StandInServer();
  readonly plans = newPlans();
  readonly memberships = new Map<string, Membership>();
  readonly webhooks = new WebhookSender((body, id) => this.sign(body, id));
  private readonly configurations = new Map<string, z.infer<typeof configurationBody>>();

  private constructor(private readonly clock: Clock) {
    this.api('GET /api/v1/memberships', ({ url }) => this.list(url.searchParams));
    this.api('GET /api/v1/memberships/:id', ({ param }) => {
      const membership = [...this.memberships.values()].find(({ id, license_key }) =>
        [id, license_key].includes(param('id')),
      );
      return membership ? json(200, membership) : missing;
    });
    this.api('GET /api/v1/plans/:id', ({ param }) => {
      const plan = this.plans.get(param('id'));
      return plan ? json(200, plan) : missing;
    });
    this.api('POST /api/v1/checkout_configurations', ({ body }) => {
      const id = randomId('ch');
      const order = configurationBody.parse(JSON.parse(body));
      if (!this.plans.has(order.plan_id)) return missing;
      this.configurations.set(id, order);
      return json(200, { id, purchase_url: `${this.server.url}/checkout/${id}` });
    });

    this.server.on('GET /checkout/:id', ({ param, url }) => {
      const order = this.configurations.get(param('id'));
      if (!order) return CLOSED_PAGE;
      const actions = [{ label: 'Pay', url: url.href, method: 'post' as const }];
      return page({
        title: 'Checkout',
        paragraphs: [this.plans.get(order.plan_id)?.title ?? ''],
        actions,
      });
    });
    this.server.on('POST /checkout/:id', async ({ param }) => {
      const order = this.configurations.get(param('id'));
      if (!order) return CLOSED_PAGE;
      this.sell(order.plan_id, order.metadata);
      await this.webhooks.flush();
      return redirect(order.redirect_url);
    });
  }

  static async start(clock: Clock): Promise<WhopStandIn> {
    const whop = new WhopStandIn(clock);
    await whop.server.listen();
    return whop;
  }

  /** The variables that point Galvan here. */
  get environment(): Environment {
    return {
      WHOP_API_URL: `${this.server.url}/api/v1`,
      WHOP_API_KEY: this.apiKey,
      WHOP_WEBHOOK_SECRET: this.webhookSecret,
      WHOP_COMPANY_ID: this.companyId,
      WHOP_PLAN_STARTER: 'plan_starter',
      WHOP_PLAN_PRO: 'plan_pro',
      WHOP_PLAN_ENTERPRISE: 'plan_enterprise',
    };
  }

  sendWebhooksTo(galvanUrl: string): void {
    this.webhooks.endpoint = `${galvanUrl}/v1/billing/whop/webhook`;
  }

  async stop(): Promise<void> {
    await this.webhooks.flush();
    await this.server.close();
  }

  /** Without metadata, it is a purchase on Whop's own storefront. */
  sell(
    planId: string,
    metadata: Membership['metadata'] = null,
    status: Status = 'active',
  ): Membership {
    const membership: Membership = {
      id: randomId('mem'),
      company: { id: this.companyId },
      user: { id: randomId('user') },
      license_key: randomId('G').replace('_', '-').toUpperCase(),
      plan: { id: planId },
      metadata,
      status,
      cancel_at_period_end: false,
      renewal_period_end: status === 'completed' ? null : this.clock.after(30 * DAY).toISOString(),
    };
    this.memberships.set(membership.id, membership);
    this.change(membership, 'membership.activated');
    return membership;
  }

  /** Changes a membership, and tells of it with an event of this type. */
  change(membership: Membership, type: string, changes: Partial<Membership> = {}): void {
    Object.assign(membership, changes);
    const { id, status } = membership;
    const event = {
      id: randomId('msg'),
      api_version: 'v1',
      type,
      timestamp: this.clock.now().toISOString(),
      company_id: this.companyId,
      data: type.startsWith('membership.')
        ? membership
        : { id: randomId('pay'), membership: { id, status } },
    };
    this.webhooks.emit(event);
  }

  /** The key is the secret's literal bytes. The time is the real one, which verifiers go by. */
  sign(
    body: string,
    id: string,
    at = Date.now(),
    secret = this.webhookSecret,
  ): Record<string, string> {
    const timestamp = String(Math.floor(at / 1000));
    const signature = createHmac('sha256', secret)
      .update(`${id}.${timestamp}.${body}`)
      .digest('base64');
    return {
      'webhook-id': id,
      'webhook-timestamp': timestamp,
      'webhook-signature': `v1,${signature}`,
    };
  }

  private api(route: string, handle: (request: Request) => Answer): void {
    this.server.on(route, (request) =>
      request.headers.authorization === `Bearer ${this.apiKey}`
        ? handle(request)
        : json(401, { error: { type: 'unauthorized', message: 'The API key is not valid.' } }),
    );
  }

  private list(query: URLSearchParams): Answer {
    if (query.get('company_id') !== this.companyId) return missing;
    const all = [...this.memberships.values()];
    const start = all.findIndex(({ id }) => id === query.get('after')) + 1;
    const data = all.slice(start, start + Number(query.get('first') ?? 10));
    const page_info = {
      end_cursor: data.at(-1)?.id ?? null,
      has_next_page: start + data.length < all.length,
    };
    return json(200, { data, page_info });
  }
}
