import {
  type Card,
  card,
  formatPoints,
  memberName,
  type Message,
  placeMark,
  quote,
  type Standing,
  success,
  withTemplate,
  timeTag,
  userMention,
} from '../../../../platform/index.js';
import type { HistoryLine } from '../../../core/ledger/index.js';
import { pointsFeature } from '../points.feature.js';
import type { Adjustment, Receipt, RichPlace, Transfer, Wallet } from '../points.service.js';

/** `weekly_reward` reads "Weekly reward". */
export function kindName(kind: string): string {
  return kind.charAt(0).toUpperCase() + kind.slice(1).replaceAll('_', ' ');
}

export function balanceView({ userId, balance, isRestricted }: Wallet, emoji: string): Message {
  return card({
    title: 'Balance',
    description: `${userMention(userId)} has **${formatPoints(balance)} points**${emoji && ` ${emoji}`}.`,
    fields: isRestricted
      ? [{ name: 'Voltage ban', value: 'This wallet is frozen until the ban is lifted.' }]
      : [],
  });
}

export function transferReceipt({ fromUserId, toUserId, amount, reason }: Transfer): Message {
  return success(
    'Points sent',
    `${userMention(fromUserId)} sent **${formatPoints(amount)} points** to ${userMention(toUserId)}.${quote(reason)}`,
  );
}

export function adjustmentReceipt(
  verb: 'added' | 'removed',
  { userId, amount, reason }: Adjustment,
  { balance }: Receipt,
): Message {
  return success(
    `${formatPoints(amount)} points ${verb}`,
    `${userMention(userId)} now has **${formatPoints(balance)} points**.${quote(reason)}`,
  );
}

function historyEntry(
  { amount, balanceAfter, kind, reason, counterpartId, actor, createdAt }: HistoryLine,
  userId: string,
): string {
  const isIncoming = amount > 0n;
  const isByAnother = actor.type === 'member' && actor.id !== userId;
  let who = isByAnother && actor.id ? ` by ${userMention(actor.id)}` : '';
  if (counterpartId) who = ` ${isIncoming ? 'from' : 'to'} ${userMention(counterpartId)}`;

  const change = `${isIncoming ? '📥 **+' : '📤 **'}${formatPoints(amount)}**`;
  return `${change} · ${kindName(kind)}${who} · balance ${formatPoints(balanceAfter)} · ${timeTag(createdAt)}${quote(reason)}`;
}

export function historyView(
  userId: string,
  lines: readonly HistoryLine[],
  isOwn: boolean,
): Message {
  const empty = isOwn
    ? 'You have no transactions yet. Win a cycle to earn your first points.'
    : `${userMention(userId)} has no transactions yet.`;
  const entries = lines.map((line) => historyEntry(line, userId));
  return card({
    title: 'Transactions',
    description: lines.length > 0 ? [userMention(userId), ...entries].join('\n') : empty,
  });
}

export function richCard(places: readonly RichPlace[], standing: Standing): Card {
  const lines = places.map(
    (place) =>
      `${placeMark(place.rank)} **${memberName(place)}** · ${formatPoints(place.balance)} points`,
  );
  const plain = {
    title: 'Richest members',
    description: lines.join('\n') || 'Nobody has any points yet.',
  };
  return withTemplate(plain, standing.settings(pointsFeature).rich_embed, standing);
}
