import type Stripe from 'stripe';
import { z } from 'zod';
import type { NoticeAction } from '../../platform/index.js';
import { CLOSED_PAGE, page, redirect } from '../stand-in/pages.js';
import { randomId } from '../stand-in/server.js';
import type { Account } from './account.js';
import { StripeFault } from './api.js';
import type { Checkout } from './checkout.js';
import { PRICES } from './prices.js';
import type { Subscription, Subscriptions } from './subscriptions.js';

type PortalSession = Pick<Stripe.BillingPortal.Session, 'id' | 'object' | 'customer' | 'url'> & {
  return_url: string;
};

const portalParams = z.object({ customer: z.string(), return_url: z.url() });

/** The page at a Checkout session's address. */
export function checkoutPages({ server, webhooks }: Account, checkout: Checkout): void {
  server.on('GET /pay/:id', ({ param }) => {
    const session = checkout.sessions.get(param('id'));
    if (!session?.url) return CLOSED_PAGE;
    return page({
      title: 'Checkout',
      paragraphs: [checkout.orders.get(session.id)?.description ?? ''],
      actions: [
        { label: 'Pay', url: session.url, method: 'post' },
        ...(session.cancel_url ? [{ label: 'Go back', url: session.cancel_url }] : []),
      ],
    });
  });

  server.on('POST /pay/:id', async ({ param }) => {
    const session = checkout.sessions.get(param('id'));
    if (!session?.url || !session.success_url) return CLOSED_PAGE;
    checkout.complete(session);
    await webhooks.flush();
    return redirect(session.success_url.replace('{CHECKOUT_SESSION_ID}', session.id));
  });
}

/** The customer portal: changing a price, cancelling at the period's end, and undoing that. */
export function portalPages(
  { api, server, webhooks }: Account,
  subscriptions: Subscriptions,
): void {
  const sessions = new Map<string, PortalSession>();
  const ownedBy = (customer: string) =>
    [...subscriptions.all.values()].filter((one) => one.customer === customer);
  const openOf = ({ customer }: PortalSession) => ownedBy(customer).filter((one) => !one.ended_at);

  api.on('POST /v1/billing_portal/sessions', ({ params }) => {
    const given = portalParams.parse(params);
    if (ownedBy(given.customer).length === 0) {
      throw new StripeFault(400, 'resource_missing', `No such customer: '${given.customer}'`);
    }
    const id = randomId('bps');
    const url = `${server.url}/portal/${id}`;
    const session: PortalSession = { id, object: 'billing_portal.session', url, ...given };
    sessions.set(id, session);
    return session;
  });

  server.on('GET /portal/:id', ({ param }) => {
    const session = sessions.get(param('id'));
    if (!session) return CLOSED_PAGE;
    const open = openOf(session);
    return page({
      title: 'Your subscriptions',
      paragraphs: open.map(
        (one) => `${nameOf(one)}: ${one.cancel_at ? 'ends with this period' : one.status}.`,
      ),
      actions: [
        { label: 'Done', url: session.return_url },
        ...open.flatMap((one) => choices(session, one)),
      ],
    });
  });

  server.on('POST /portal/:id/:subscription/:choice', async ({ param }) => {
    const session = sessions.get(param('id'));
    const subscription = session && openOf(session).find(({ id }) => id === param('subscription'));
    if (!session || !subscription) return CLOSED_PAGE;
    const choice = param('choice');
    if (choice === 'cancel') subscriptions.cancelAtPeriodEnd(subscription);
    else if (choice === 'keep') subscriptions.keep(subscription);
    else subscriptions.changePrice(subscription, choice);
    await webhooks.flush();
    return redirect(session.url);
  });
}

function nameOf({ items }: Subscription): string {
  return items.data[0].price.nickname;
}

function choices(session: PortalSession, subscription: Subscription): NoticeAction[] {
  const name = nameOf(subscription);
  const action = (label: string, choice: string): NoticeAction => ({
    label,
    url: `${session.url}/${subscription.id}/${choice}`,
    method: 'post',
  });
  const { interval } = subscription.items.data[0].price.recurring;
  const others = [...PRICES.values()].filter(
    ({ nickname, recurring }) => nickname !== name && recurring.interval === interval,
  );
  return [
    ...others.map(({ id, nickname }) => action(`Change ${name} to ${nickname}`, id)),
    subscription.cancel_at ? action(`Keep ${name}`, 'keep') : action(`Cancel ${name}`, 'cancel'),
  ];
}
