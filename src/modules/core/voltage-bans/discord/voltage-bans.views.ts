import { type Card, quote, timeTag, userMention } from '../../../../platform/index.js';
import type { VoltageBan } from '../voltage-bans.entities.js';

export function banCard({ userId, reason, isAutomatic, liftedAt, liftReason }: VoltageBan): Card {
  const title = `${isAutomatic ? 'Automatic voltage ban' : 'Voltage ban'} ${liftedAt ? 'lifted' : 'placed'}`;
  if (liftedAt)
    return {
      tone: 'success',
      title,
      description: `${userMention(userId)} can earn and use their wallet again.${quote(liftReason)}`,
    };
  return {
    tone: 'warning',
    title,
    description: `${userMention(userId)} is off the board, and their wallet is frozen.${quote(reason)}`,
  };
}

function banLine({
  userId,
  reason,
  isAutomatic,
  placedAt,
  placedBy,
  liftedAt,
}: VoltageBan): string {
  const parts = [
    `${isAutomatic ? '🔴 [AUTO] ' : ''}${userMention(userId)}`,
    liftedAt ? `lifted ${timeTag(liftedAt)}` : '**active**',
    `placed ${timeTag(placedAt)}${placedBy ? ` by ${userMention(placedBy)}` : ''}`,
  ];
  return parts.join(' · ') + quote(reason);
}

export function banList(bans: readonly VoltageBan[]): Card {
  return {
    title: 'Voltage bans',
    description: bans.map(banLine).join('\n') || 'Nobody has been banned here.',
  };
}
