import type pg from 'pg';
import Stripe from 'stripe';
import {
  NEEDED_EVENTS,
  OffersService,
  StripeClient,
  type StripeMode,
} from '../../modules/core/licensing/index.js';
import type { Config } from '../../platform/config/config.js';
import { type Check, fault, fine, tried } from './check.js';

const WEBHOOK_PATH = '/v1/billing/stripe/webhook';

function isStatus(error: unknown, status: number): boolean {
  return error instanceof Stripe.errors.StripeError && error.statusCode === status;
}

/** The faults, or else the one line that says all is well. */
function orFine(faults: readonly (string | false)[], whenFine: string): Check[] {
  const found = faults.filter((text) => text !== false).map(fault);
  return found.length > 0 ? found : [fine(whenFine)];
}

/** A restricted key can lack the right to read a kind of object. */
async function reading(kind: string, check: () => Promise<Check[]>): Promise<Check[]> {
  return tried(`Stripe's ${kind}`, () =>
    check().catch((error: unknown) => {
      if (!isStatus(error, 403)) throw error;
      return [
        fault(`STRIPE_SECRET_KEY may not read ${kind}. Allow that under API keys in Stripe.`),
      ];
    }),
  );
}

async function checkRights({ v1 }: Stripe, mode: StripeMode): Promise<Check[]> {
  const { subscriptions, invoices, charges, refunds, disputes, events } = v1;
  const lists = { subscriptions, invoices, charges, refunds, disputes, events };
  const faults: Check[] = [];
  for (const [kind, resource] of Object.entries(lists)) {
    const read = () => resource.list({ limit: 1 }).then(() => []);
    faults.push(...(await reading(kind, read)));
  }
  const note = mode === 'test' ? ' No real money moves: put in a live key before you launch.' : '';
  return faults.length > 0 ? faults : [fine(`Stripe takes the key, in ${mode} mode.${note}`)];
}

async function checkPrices(
  { v1 }: Stripe,
  mode: StripeMode,
  offers: OffersService,
): Promise<Check[]> {
  const checks: Check[] = [];
  for (const { tier, productId: first } of offers.onSale.filter(
    ({ store }) => store === 'stripe',
  )) {
    const variable = `STRIPE_PRICE_${tier.toUpperCase()}`;
    for (const { productId: id } of offers.honoured('stripe', tier)) {
      const price = await v1.prices.retrieve(id).catch((error: unknown) => {
        if (!isStatus(error, 404)) throw error;
      });
      const faults = price
        ? [
            !price.recurring && `${variable}: ${id} is paid once. Use a recurring price.`,
            !price.active &&
              id === first &&
              `${variable}: ${id} is archived. Unarchive it, or put an active price first.`,
          ]
        : [`${variable}: Stripe has no price ${id} in ${mode} mode. Copy the id from that mode.`];
      checks.push(...orFine(faults, `${variable}: ${id} is a recurring price in ${mode} mode.`));
    }
  }
  return checks;
}

async function checkPortal({ v1 }: Stripe, mode: StripeMode): Promise<Check[]> {
  const { data } = await v1.billingPortal.configurations.list({ is_default: true, active: true });
  const where = `in Stripe's ${mode} mode, under Settings, Billing, Customer portal`;
  const features = data.find((one) => one.is_default && one.active)?.features;
  if (!features) return [fault(`The customer portal is not set up. Save its settings ${where}.`)];

  const { enabled, default_allowed_updates, proration_behavior } = features.subscription_update;
  return orFine(
    [
      !features.payment_method_update.enabled &&
        `The customer portal does not let a buyer replace a card. Allow that ${where}.`,
      !features.subscription_cancel.enabled &&
        `The customer portal does not let a buyer cancel. Allow that ${where}.`,
      enabled &&
        default_allowed_updates.includes('quantity') &&
        `The customer portal lets a buyer change the quantity, but a subscription is one seat. Turn that off ${where}.`,
      enabled &&
        proration_behavior === 'none' &&
        `The customer portal gives an upgrade free until the renewal. Turn on prorations ${where}.`,
    ],
    'The customer portal is set up.',
  );
}

function faultsOf(endpoint: Stripe.WebhookEndpoint): string[] {
  const { id, status, enabled_events: sent, api_version: version } = endpoint;
  const missing = sent.includes('*') ? [] : NEEDED_EVENTS.filter((type) => !sent.includes(type));
  // Versions of one name differ only by additions.
  const [, name] = Stripe.API_VERSION.split('.');
  return [
    status !== 'enabled' && `The webhook endpoint ${id} is disabled. Enable it in Stripe.`,
    missing.length > 0 &&
      `The webhook endpoint ${id} lacks events. Add these in Stripe: ${missing.join(', ')}.`,
    version?.split('.')[1] !== name &&
      `The webhook endpoint ${id} has the API version ${version ?? 'of the account'}. Make a new endpoint with ${Stripe.API_VERSION}, and put its secret in STRIPE_WEBHOOK_SECRET.`,
  ].filter((text) => text !== false);
}

async function checkEndpoint({ v1 }: Stripe, mode: StripeMode, url: string): Promise<Check[]> {
  const { data } = await v1.webhookEndpoints.list({ limit: 100 });
  const [faults] = data
    .filter((endpoint) => endpoint.url.split('?')[0] === url)
    .map(faultsOf)
    .sort((a, b) => a.length - b.length);
  const missing = `Stripe's ${mode} mode has no webhook endpoint at ${url}. Add one, or correct PUBLIC_URL.`;
  return orFine(faults ?? [missing], `Stripe sends the events that Galvan needs to ${url}.`);
}

/** Reads the account's set-up. Stripe never shows a signing secret again, so that is not checked. */
export async function checkStripe(config: Config): Promise<Check[]> {
  const { client: stripe, mode } = new StripeClient(config);
  if (!stripe) return [];
  try {
    await stripe.v1.subscriptions.list({ limit: 1 });
  } catch (error) {
    if (isStatus(error, 401)) {
      return [
        fault('Stripe refuses STRIPE_SECRET_KEY. Copy a secret key from API keys in Stripe.'),
      ];
    }
    if (!isStatus(error, 403)) throw error;
  }
  const offers = new OffersService(config);
  const url = `${config.publicUrl}${WEBHOOK_PATH}`;
  return [
    ...(await checkRights(stripe, mode)),
    ...(await reading('prices', () => checkPrices(stripe, mode, offers))),
    ...(offers.sellsAt('stripe')
      ? await reading('customer portal', () => checkPortal(stripe, mode))
      : []),
    ...(await reading('webhook endpoints', () => checkEndpoint(stripe, mode, url))),
  ];
}

export async function checkSeatModes(config: Config, database: pg.Client): Promise<Check[]> {
  if (new StripeClient(config).mode === 'live') return [];
  const { rowCount } = await database.query(
    `select from seats where stripe_mode = 'live' and status <> 'ended'`,
  );
  if (!rowCount) return [];
  return [
    fault(
      `STRIPE_SECRET_KEY is a test key, so live seats are not kept up to date: ${rowCount}. Put the live key back.`,
    ),
  ];
}
