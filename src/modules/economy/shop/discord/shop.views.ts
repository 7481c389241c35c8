import {
  arg,
  button,
  card,
  defineComponent,
  escapeText,
  formatCount,
  MAX_CHOICES,
  type Message,
  roleMention,
  row,
  select,
  success,
  userMention,
  warning,
} from '../../../../platform/index.js';
import type { Holding } from '../inventories.service.js';
import type { Item, Purchase } from '../shop.entities.js';
import { pointsLabel, productLine, productMenu } from '../../purchases/index.js';

const member = { access: 'member', args: {} } as const;

export const buyButton = defineComponent({ ...member, name: 'shop.buy', args: { itemId: arg.id } });
export const buyMenu = defineComponent({ ...member, name: 'shop.pick' });
export const browseButton = defineComponent({ ...member, name: 'shop.browse' });
export const inventoryButton = defineComponent({ ...member, name: 'shop.inventory' });
export const redeemMenu = defineComponent({ ...member, name: 'shop.redeem' });

/** More would not fit an embed, with their descriptions. The rest are behind "Browse". */
export const PANEL_ITEMS = 10;
const BUTTONS_A_ROW = 5;

export function itemLine(item: Item, ...moreTerms: string[]): string {
  const { grantedRoleId, requiredRoleId } = item;
  const roles = [
    grantedRoleId && `gives ${roleMention(grantedRoleId)}`,
    requiredRoleId && `needs ${roleMention(requiredRoleId)}`,
  ];
  return productLine(item, ...roles.flatMap((term) => term ?? []), ...moreTerms);
}

function listing(items: readonly Item[]): string {
  return items.map((item) => itemLine(item)).join('\n') || 'Nothing is for sale yet.';
}

export function shopPanelView(items: readonly Item[], total: number): Message {
  const buttons = items.map(({ id: itemId, name, stock }) =>
    button(buyButton.id({ itemId }), `Buy ${name}`, { style: 'primary', disabled: stock === 0 }),
  );
  const rows = Map.groupBy(buttons, (_, index) => Math.floor(index / BUTTONS_A_ROW));
  const more =
    total > items.length ? [button(browseButton.id({}), `Browse all ${total} items`)] : [];
  return card(
    { title: '🛒 Shop', description: listing(items) },
    ...rows.values().map((group) => row(...group)),
    row(...more, button(inventoryButton.id({}), 'My inventory')),
  );
}

export function browseView(items: readonly Item[]): Message {
  return card(
    { title: '🛒 Shop', description: listing(items) },
    ...productMenu(
      buyMenu.id({}),
      items.filter(({ stock }) => stock !== 0),
    ),
  );
}

export function purchaseReceipt({ itemName, price, grantedRoleId }: Purchase): Message {
  const next = grantedRoleId
    ? `${roleMention(grantedRoleId)} is on its way. If it cannot be given, you get your points back.`
    : 'It is in your `/inventory`.';
  return success(`You bought ${escapeText(itemName)}`, `You paid ${pointsLabel(price)}. ${next}`);
}

export function refundNotice({ userId, itemName, price }: Purchase): Message {
  return {
    ...warning(
      'Purchase refunded',
      `The role of **${escapeText(itemName)}** could not be given, so you have your ${pointsLabel(price)} back.`,
    ),
    content: userMention(userId),
    mentions: { users: [userId] },
  };
}

export function redeemPanelView(): Message {
  return card(
    {
      title: '🎁 Redeem',
      description:
        'Hand in what you have bought. It leaves your inventory, and the staff are told.',
    },
    row(button(inventoryButton.id({}), 'Redeem Items', { style: 'success' })),
  );
}

export function inventoryView(
  userId: string,
  holdings: readonly Holding[],
  isOwn: boolean,
): Message {
  const lines = holdings.map(
    ({ itemName, quantity }) => `**${escapeText(itemName)}** × ${formatCount(quantity)}`,
  );
  const choices = holdings.map(({ itemName, oldestPurchaseId }) => ({
    label: itemName,
    value: oldestPurchaseId,
  }));
  const menu = select(redeemMenu.id({}), choices, {
    placeholder: 'Pick what to redeem, one of each',
    max: MAX_CHOICES,
  });
  return card(
    {
      title: 'Inventory',
      description: `${userMention(userId)}\n${lines.join('\n') || 'Nothing here.'}`,
    },
    ...(isOwn && holdings.length > 0 ? [row(menu)] : []),
  );
}

export function nameList(purchases: readonly Purchase[]): string {
  return purchases.map(({ itemName }) => `- ${escapeText(itemName)}`).join('\n');
}

export function redemptionNotice(userId: string, purchases: readonly Purchase[]): Message {
  return success('Items redeemed', `${userMention(userId)} redeemed:\n${nameList(purchases)}`);
}
