import {
  formatPoints,
  type Message,
  plural,
  success,
  userMention,
  warning,
} from '../../../platform/index.js';
import { type ClosedCycle, winnersCard } from '../../voltage/index.js';

const PINGED_PLACES = 3;

export function announcement(cycle: ClosedCycle): Message {
  const users = cycle.winners.slice(0, PINGED_PLACES).map(({ userId }) => userId);
  return {
    content: `Congratulations, ${users.map(userMention).join(', ')}!`,
    embeds: [winnersCard(cycle)],
    mentions: { users },
  };
}

export function distributionReceipt({ number, winners, pool }: ClosedCycle): Message {
  if (winners.length === 0)
    return warning(
      `Cycle ${number} closed`,
      'Nobody was on the board, so nothing was paid. A new cycle has begun.',
    );
  return success(
    `Cycle ${number} paid`,
    `${formatPoints(pool)} points went to ${plural(winners.length, 'winner')}. A new cycle has begun.`,
  );
}

export function toggleReceipt(isAutomatic: boolean): Message {
  return isAutomatic
    ? success('Automatic rewards are on', 'Each cycle is paid when it ends.')
    : warning(
        'Automatic rewards are off',
        'Cycles still end, unpaid. `/rewards distribute` pays the open one.',
      );
}
