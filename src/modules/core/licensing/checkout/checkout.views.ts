import { type Notice, type Tier, tierName } from '../../../../platform/index.js';
import { formatMoney, formatPrice } from '../prices/price.js';
import type { PricedOffer } from '../prices/prices.service.js';
import type { Quote } from './plan-changes.service.js';
import type { Arrival } from './return-pages.service.js';

function planName({ tier, price }: Pick<PricedOffer, 'tier' | 'price'>): string {
  return price ? `${tierName(tier)} at ${formatPrice(price)}` : tierName(tier);
}

export function alreadyHasPage(tier: Tier, notes: readonly string[], backUrl: string): Notice {
  return {
    title: `This server already has ${tierName(tier)}`,
    paragraphs: [
      'Nothing was charged. Run /premium buy in Discord to see what it can get.',
      ...notes,
    ],
    actions: [{ label: 'Go back', url: backUrl }],
  };
}

export function secondSeatPage(
  offer: PricedOffer,
  reasons: readonly string[],
  urls: { confirm: string; back: string },
): Notice {
  return {
    title: 'Pay for a second seat?',
    paragraphs: [
      ...reasons,
      `If you go on, you buy ${planName(offer)} as well. Both subscriptions are billed until one is cancelled, and a server has only the better tier.`,
    ],
    actions: [
      { label: 'Go back', url: urls.back },
      { label: 'Buy a second seat', url: urls.confirm },
    ],
  };
}

function costOf({ due, credit, isOnTrial }: Quote): string {
  if (isOnTrial) return 'You pay nothing today, and your trial goes on.';
  if (credit.amount > 0) {
    return `You pay nothing today. The unused time leaves ${formatMoney(credit)} of credit for your next invoices.`;
  }
  return `You pay ${formatMoney(due)} today, with your saved payment method. The unused time of the old plan is already taken off.`;
}

export function changePage(
  from: Pick<PricedOffer, 'tier' | 'price'>,
  to: PricedOffer,
  quote: Quote,
  urls: { confirm: string; back: string },
): Notice {
  return {
    title: `Change to ${tierName(to.tier)}?`,
    paragraphs: [
      `Your subscription changes at once from ${planName(from)} to ${planName(to)}.`,
      costOf(quote),
      ...(quote.isEnding ? ['It is cancelled, and stays so. Manage billing can renew it.'] : []),
    ],
    actions: [
      { label: 'Confirm the change', url: urls.confirm, method: 'post' },
      { label: 'Go back', url: urls.back },
    ],
  };
}

const WHEN_ACTIVE =
  'as soon as the payment is confirmed. With a card that takes a few seconds, and with a bank debit a few days.';

export function successPage(
  arrival: Arrival | undefined,
  urls: { dashboard: string; invite: string },
): Notice {
  const actions = [
    { label: 'Open the dashboard', url: urls.dashboard },
    { label: 'Add the bot to a server', url: urls.invite },
  ];
  const moving =
    'Run /premium status in Discord to see your seat. To use it in another server, add the bot there and run /premium activate.';
  if (!arrival) {
    return {
      title: 'Thank you',
      paragraphs: [`Your seat is active ${WHEN_ACTIVE}`, moving],
      actions,
    };
  }
  const { guildId, guildName, bought, tier } = arrival;
  return {
    title: tier ? `Thank you. ${guildName} has ${tierName(tier)}` : 'Thank you',
    paragraphs: tier ? [moving] : [`${guildName} gets ${tierName(bought)} ${WHEN_ACTIVE}`, moving],
    actions: [
      { label: 'Back to your server', url: `https://discord.com/channels/${guildId}` },
      ...actions,
    ],
  };
}
