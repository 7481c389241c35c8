import { type APIButtonComponent, ButtonStyle, ComponentType } from 'discord-api-types/v10';
import {
  card,
  includesTier,
  linkButton,
  type Message,
  row,
  type Tier,
  tierName,
} from '../../../../platform/index.js';
import type { Choice, Shop } from '../checkout/plan-choices.service.js';
import { PAID_TIERS, type PaidTier, STORE_NAMES, STORES } from '../offers.service.js';
import { formatPrice, periodOf } from '../prices/price.js';
import type { PricedOffer } from '../prices/prices.service.js';
import { summaryOf } from '../tier-contents.js';

export interface ShopPage extends Shop {
  readonly onSale: readonly PricedOffer[];
  readonly tier: Tier;
  /** Nothing for Discord's store, which has its own button. */
  readonly urlOf: (choice: Choice) => string | undefined;
}

function priceLines(tier: PaidTier, { onSale, choices }: ShopPage): string[] {
  const lines = STORES.flatMap((store) => {
    const prices = onSale.flatMap((offer) =>
      offer.tier === tier && offer.store === store && offer.price ? formatPrice(offer.price) : [],
    );
    return prices.length > 0 ? `${STORE_NAMES[store]}: **${prices.join('** or **')}**` : [];
  });
  const isAtDiscord = choices.some((choice) => choice.tier === tier && choice.store === 'discord');
  return isAtDiscord ? [...lines, 'Discord: the price is on its button'] : lines;
}

function headingOf(tier: PaidTier, current: Tier): string {
  if (tier === current) return `${tierName(tier)} (this server's tier)`;
  return includesTier(current, tier) ? `${tierName(tier)} (included)` : tierName(tier);
}

function buttonOf(choice: Choice, { onSale, urlOf }: ShopPage): APIButtonComponent {
  const { store, tier, productId, price } = choice;
  const url = urlOf(choice);
  if (!url) return { type: ComponentType.Button, style: ButtonStyle.Premium, sku_id: productId };
  const main = onSale.find((offer) => offer.store === store && offer.tier === tier);
  const period = main?.productId === productId ? '' : `, ${periodOf(price)}ly`;
  return linkButton(url, `${tierName(tier)} with ${STORE_NAMES[store]}${period}`);
}

function leadOf({ choices }: ShopPage): string {
  if (choices.length === 0) return 'There is nothing more to buy for this server.';
  const isChange = choices.some(({ kind, store }) => kind === 'change' && store === 'stripe');
  const lead = isChange
    ? 'Each button changes your subscription, and shows the prorated amount before you confirm.'
    : 'A seat gives its tier to one server at a time.';
  return `${lead} These links are yours, and work for an hour.`;
}

export function shopView(page: ShopPage): Message {
  const rows = PAID_TIERS.map((tier) => page.choices.filter((choice) => choice.tier === tier))
    .filter((choices) => choices.length > 0)
    .map((choices) => row(...choices.map((choice) => buttonOf(choice, page))));
  return card(
    {
      title: 'Tiers and prices',
      description: [leadOf(page), ...page.notes].join('\n\n'),
      fields: PAID_TIERS.map((tier) => ({
        name: headingOf(tier, page.tier),
        value: [...priceLines(tier, page), '', summaryOf(tier)].join('\n').trim(),
        inline: true,
      })),
    },
    ...rows,
  );
}
