import {
  type Attachment,
  button,
  type Card,
  card,
  defineComponent,
  escapeText,
  formatCount,
  formatPoints,
  type Message,
  plural,
  row,
  success,
  timeTag,
  truncate,
  userMention,
} from '../../../../platform/index.js';
import type { CodeLine, Restock } from '../voucher-codes.service.js';
import type { Sale } from '../voucher-history.service.js';
import type { Voucher } from '../vouchers.entities.js';
import { pointsLabel, productLine, productMenu } from '../../purchases/index.js';

const member = { access: 'member', args: {} } as const;

export const purchaseButton = defineComponent({ ...member, name: 'voucher.browse' });
export const purchaseMenu = defineComponent({ ...member, name: 'voucher.pick' });
export const ownButton = defineComponent({ ...member, name: 'voucher.mine' });

export const PANEL_VOUCHERS = 10;

export function voucherLine(voucher: Voucher): string {
  return productLine(voucher, `worth ${formatPoints(voucher.denomination)}`);
}

function listing(vouchers: readonly Voucher[]): Card {
  return {
    title: '🎫 Vouchers',
    description: vouchers.map(voucherLine).join('\n') || 'There are none yet.',
  };
}

export function voucherPanelView(vouchers: readonly Voucher[], total: number): Message {
  const rest = total - vouchers.length;
  return card(
    {
      ...listing(vouchers),
      fields:
        rest > 0
          ? [
              {
                name: `And ${formatCount(rest)} more`,
                value: 'Press Purchase Voucher to see them all.',
              },
            ]
          : [],
    },
    row(
      button(purchaseButton.id({}), 'Purchase Voucher', { style: 'success' }),
      button(ownButton.id({}), 'My vouchers'),
    ),
  );
}

export function voucherList(vouchers: readonly Voucher[], canBuy: boolean): Message {
  return card(
    listing(vouchers),
    ...productMenu(
      purchaseMenu.id({}),
      vouchers.filter(({ stock }) => canBuy && stock > 0),
    ),
  );
}

export function saleReceipt({ name, price, code }: Sale): Message {
  return success(
    `You bought ${escapeText(name)}`,
    `Your code is \`${code}\`\n\nYou paid ${pointsLabel(price)}. Only you see this, and "My vouchers" on the panel shows it again.`,
  );
}

export function ownVouchers(sales: readonly Sale[]): Message {
  const lines = sales.map(
    ({ name, code, createdAt }) =>
      `**${escapeText(name)}** · \`${code}\` · ${timeTag(createdAt, 'D')}`,
  );
  return card({ title: 'Your vouchers', description: lines.join('\n') || 'You have bought none.' });
}

export function codesView(codes: readonly CodeLine[]): Message {
  const lines = codes.map(({ name, code, userId, soldAt }) => {
    const state = soldAt
      ? `sold${userId ? ` to ${userMention(userId)}` : ''} ${timeTag(soldAt)}`
      : 'unsold';
    return `${escapeText(truncate(name, 30))} · \`${code}\` · ${state}`;
  });
  return card({ title: 'Voucher codes', description: lines.join('\n') || 'There are none.' });
}

export function textFile(name: string, lines: readonly string[]): Attachment {
  return { name, data: Buffer.from(`${lines.join('\n')}\n`) };
}

export function restockReceipt({ voucher, added, duplicates }: Restock): Message {
  const notes = [
    voucherLine(voucher),
    duplicates.length > 0 &&
      `Skipped ${plural(duplicates.length, 'duplicate')}, listed in the file.`,
    !voucher.price && 'Give it a price with `/voucher add` to put it on sale.',
  ];
  return {
    ...success(`${plural(added.length, 'code')} added`, notes.filter(Boolean).join('\n')),
    files: duplicates.length > 0 ? [textFile('duplicates.txt', duplicates)] : [],
  };
}
