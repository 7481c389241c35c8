import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Config } from '../config/config.js';

export const POLICY_KINDS = ['terms', 'privacy', 'refunds', 'support', 'stored_data'] as const;

export interface PolicyLink {
  readonly kind: (typeof POLICY_KINDS)[number];
  readonly label: string;
  readonly url: string;
}

export const STORED_DATA_PATH = '/data';

/** All of them must fit an embed's field, and the 1,200 characters that Stripe's Checkout takes. */
const MAX_ADDRESS_LENGTH = 200;

/** Brackets would end a Markdown link early. */
function normalized(address: string): string {
  return new URL(address).href.replaceAll('(', '%28').replaceAll(')', '%29');
}

function addressVariable(address: z.ZodType<string>) {
  return address
    .transform(normalized)
    .pipe(z.string().max(MAX_ADDRESS_LENGTH, `may have ${MAX_ADDRESS_LENGTH} characters at most`))
    .optional();
}

function isWebAddress(given: string): boolean {
  return z.url({ protocol: /^https?$/ }).safeParse(given).success;
}

const webAddress = z.string().refine(isWebAddress, 'must be an http:// or https:// address');
const contact = z
  .string()
  .transform((given) => (z.email().safeParse(given).success ? `mailto:${given}` : given))
  .refine(
    (given) => isWebAddress(given) || given.startsWith('mailto:'),
    'must be an email address, or an http:// or https:// address',
  );

const variables = z.object({
  GALVAN_TERMS_URL: addressVariable(webAddress),
  GALVAN_PRIVACY_URL: addressVariable(webAddress),
  GALVAN_REFUND_POLICY_URL: addressVariable(webAddress),
  GALVAN_SUPPORT_CONTACT: addressVariable(contact),
});

/** The operator's terms, policies and support contact. No label names the product. */
@Injectable()
export class PoliciesService {
  /** Those that the operator has named. */
  readonly named: readonly PolicyLink[];

  constructor(private readonly config: Config) {
    const given = config.read(variables);
    const all = [
      ['terms', 'Terms', given.GALVAN_TERMS_URL],
      ['privacy', 'Privacy policy', given.GALVAN_PRIVACY_URL],
      ['refunds', 'Refund policy', given.GALVAN_REFUND_POLICY_URL],
      ['support', 'Support', given.GALVAN_SUPPORT_CONTACT],
    ] as const;
    this.named = all.flatMap(([kind, label, url]) => (url ? { kind, label, url } : []));
  }

  /** What the foot of a public page links to. */
  get links(): PolicyLink[] {
    const url = `${this.config.publicUrl}${STORED_DATA_PATH}`;
    return [...this.named, { kind: 'stored_data', label: 'What is stored', url }];
  }

  /** What someone accepts by opening an account. */
  get toAccept(): PolicyLink[] {
    return this.named.filter(({ kind }) => kind !== 'support');
  }
}

/** One line of Markdown. Neither Discord nor Stripe links an email address, so it is written out. */
export function policyLine(links: readonly PolicyLink[]): string {
  return links
    .map(({ label, url }) =>
      url.startsWith('mailto:') ? `${label}: ${new URL(url).pathname}` : `[${label}](${url})`,
    )
    .join(' · ');
}
