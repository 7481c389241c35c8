import {
  formatPoints,
  type Message,
  plural,
  type Standing,
  success,
  withTemplate,
  userMention,
  warning,
} from '../../../../platform/index.js';
import { type ClosedCycle, winnersCard } from '../../voltage/index.js';
import { rewardsFeature } from '../rewards.feature.js';

const PINGED_PLACES = 3;

export function announcement(cycle: ClosedCycle, standing: Standing): Message {
  const users = cycle.winners.slice(0, PINGED_PLACES).map(({ userId }) => userId);
  return {
    content: `Congratulations, ${users.map(userMention).join(', ')}!`,
    embeds: [
      withTemplate(
        winnersCard(cycle),
        standing.settings(rewardsFeature).announcement_embed,
        standing,
      ),
    ],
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
