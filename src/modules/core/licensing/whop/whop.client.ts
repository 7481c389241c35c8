import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  callService,
  Config,
  httpUrlVariable,
  SECOND,
  ServiceFailure,
} from '../../../../platform/index.js';

/** Whop shapes its replies by this date. */
const API_VERSION = '2026-07-20';

const variables = z
  .object({
    WHOP_API_KEY: z.string().trim().optional(),
    WHOP_WEBHOOK_SECRET: z.string().trim().optional(),
    WHOP_COMPANY_ID: z.string().trim().default(''),
    WHOP_API_URL: httpUrlVariable.default('https://api.whop.com/api/v1'),
  })
  .superRefine((given, issues) => {
    for (const name of ['WHOP_WEBHOOK_SECRET', 'WHOP_COMPANY_ID'] as const) {
      if (!given.WHOP_API_KEY || given[name]) continue;
      issues.addIssue({ code: 'custom', path: [name], message: 'must be set with WHOP_API_KEY' });
    }
  });

/** Whop's types and docs disagree on how these are written, so both ways are read. */
const instant = z.union([
  z.iso.datetime({ offset: true }).transform((text) => new Date(text)),
  z.coerce.number().transform((seconds) => new Date(seconds * 1000)),
]);

const membership = z.object({
  id: z.string(),
  status: z.string(),
  plan: z.object({ id: z.string() }),
  metadata: z.record(z.string(), z.unknown()).nullish(),
  cancel_at_period_end: z.boolean().nullish(),
  renewal_period_end: instant.nullish(),
  license_key: z.string().nullish(),
});
export type Membership = z.infer<typeof membership>;

const plan = z.object({
  currency: z.string(),
  plan_type: z.string().nullish(),
  visibility: z.string().nullish(),
  billing_period: z.number().nullable().default(null),
  initial_price: z.number(),
  renewal_price: z.number(),
});

const membershipPage = z.object({
  data: z.array(membership),
  page_info: z.object({ end_cursor: z.string().nullish(), has_next_page: z.boolean() }),
});

@Injectable()
export class WhopClient {
  private readonly given: z.infer<typeof variables>;

  constructor(config: Config) {
    this.given = config.read(variables);
  }

  get isConfigured(): boolean {
    return this.given.WHOP_API_KEY !== undefined;
  }

  get webhookSecret(): string | undefined {
    return this.given.WHOP_WEBHOOK_SECRET;
  }

  async membership(id: string): Promise<Membership | undefined> {
    try {
      return await this.call(`memberships/${encodeURIComponent(id)}`, membership);
    } catch (error) {
      if (error instanceof ServiceFailure && error.answer?.status === 404) return undefined;
      throw error;
    }
  }

  /** Whop finds a membership by its id too, which is no secret and so proves nothing. */
  async membershipByKey(key: string): Promise<Membership | undefined> {
    if (!/^[\w-]+$/.test(key)) return undefined;
    try {
      const found = await this.membership(key);
      return found?.license_key === key ? found : undefined;
    } catch (error) {
      if (!(error instanceof ServiceFailure)) throw error;
      // The failure is logged, and Whop's answer may quote the key.
      throw new ServiceFailure(`Whop answered ${error.answer?.status ?? 'nothing'}.`, error.answer);
    }
  }

  plan(id: string, timeoutMs: number): Promise<z.infer<typeof plan>> {
    return this.call(`plans/${encodeURIComponent(id)}`, plan, undefined, timeoutMs);
  }

  async *memberships(): AsyncIterable<Membership> {
    const query = new URLSearchParams({ company_id: this.given.WHOP_COMPANY_ID, first: '50' });
    for (;;) {
      const { data, page_info } = await this.call(
        `memberships?${query.toString()}`,
        membershipPage,
      );
      yield* data;
      if (!page_info.has_next_page || !page_info.end_cursor) return;
      query.set('after', page_info.end_cursor);
    }
  }

  /** Whop copies the metadata to the membership, which is how a buyer is known. */
  async checkoutUrl(planId: string, metadata: object, redirectUrl: string): Promise<string> {
    const body = { plan_id: planId, metadata, redirect_url: redirectUrl };
    const reply = z.object({ purchase_url: z.string() });
    const { purchase_url } = await this.call('checkout_configurations', reply, body);
    return new URL(purchase_url, 'https://whop.com').href;
  }

  private call<Reply>(
    path: string,
    reply: z.ZodType<Reply>,
    body?: object,
    timeoutMs = 15 * SECOND,
  ): Promise<Reply> {
    return callService({
      service: 'Whop',
      url: `${this.given.WHOP_API_URL}/${path}`,
      reply,
      method: body ? 'POST' : 'GET',
      body: body && JSON.stringify(body),
      headers: {
        authorization: `Bearer ${this.given.WHOP_API_KEY}`,
        'api-version-date': API_VERSION,
        'content-type': 'application/json',
      },
      timeoutMs,
    });
  }
}
