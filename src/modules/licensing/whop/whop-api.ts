import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Config, httpUrlVariable, SECOND } from '../../../platform/index.js';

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
});
export type Membership = z.infer<typeof membership>;

const membershipPage = z.object({
  data: z.array(membership),
  page_info: z.object({ end_cursor: z.string().nullish(), has_next_page: z.boolean() }),
});

/** The same call may succeed later. */
export class WhopOutage extends Error {}

@Injectable()
export class WhopApi {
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
    return membership.optional().parse(await this.call(`memberships/${encodeURIComponent(id)}`));
  }

  async *memberships(): AsyncIterable<Membership> {
    const query = new URLSearchParams({ company_id: this.given.WHOP_COMPANY_ID, first: '50' });
    for (;;) {
      const { data, page_info } = membershipPage.parse(
        await this.call(`memberships?${query.toString()}`),
      );
      yield* data;
      if (!page_info.has_next_page || !page_info.end_cursor) return;
      query.set('after', page_info.end_cursor);
    }
  }

  /** Whop copies the metadata to the membership, which is how a buyer is known. */
  async checkoutUrl(planId: string, metadata: object, redirectUrl: string): Promise<string> {
    const body = { plan_id: planId, metadata, redirect_url: redirectUrl };
    const reply = await this.call('checkout_configurations', body);
    const { purchase_url } = z.object({ purchase_url: z.string() }).parse(reply);
    return new URL(purchase_url, 'https://whop.com').href;
  }

  /** Nothing, when Whop has no such thing to read. */
  private async call(path: string, body?: object): Promise<unknown> {
    const { status, text } = await fetch(`${this.given.WHOP_API_URL}/${path}`, {
      method: body ? 'POST' : 'GET',
      body: body && JSON.stringify(body),
      headers: {
        authorization: `Bearer ${this.given.WHOP_API_KEY}`,
        'api-version-date': API_VERSION,
        'content-type': 'application/json',
      },
      signal: AbortSignal.timeout(15 * SECOND),
    })
      .then(async (response) => ({ status: response.status, text: await response.text() }))
      .catch((cause: unknown) => {
        throw new WhopOutage('Whop did not answer.', { cause });
      });
    if (status === 429 || status >= 500) throw new WhopOutage(`Whop answered ${status}.`);
    if (status === 404 && !body) return undefined;
    if (status >= 300) throw new Error(`Whop answered ${status} to ${path}: ${text.slice(0, 200)}`);
    return JSON.parse(text);
  }
}
