import {
  type Card,
  card,
  formatPoints,
  type Hundredths,
  type Message,
  plural,
  quote,
  roleMention,
  row,
  select,
  timeTag,
  userMention,
} from '../../../../platform/index.js';
import type { Burst } from '../burst.entities.js';

function holders({ guildId, roleId }: Burst): string {
  return roleId === guildId ? 'everyone' : roleMention(roleId);
}

// A public announcement does not name the admin.

export function spotAnnouncement(
  userId: string,
  amount: Hundredths,
  reason: string,
  at: Date,
): Message {
  const description = `${userMention(userId)} has been given **${formatPoints(amount)} points**.${quote(reason)}`;
  return {
    content: userMention(userId),
    mentions: { users: [userId] },
    embeds: [{ title: 'Spot reward', description, timestamp: at.toISOString() }],
  };
}

export function burstAnnouncement(burst: Burst): Message {
  const isEveryone = burst.roleId === burst.guildId;
  return {
    content: isEveryone ? undefined : roleMention(burst.roleId),
    mentions: { roles: isEveryone ? [] : [burst.roleId] },
    embeds: [
      {
        title: 'Burst reward',
        description: burstSummary(burst) + quote(burst.reason),
        timestamp: burst.createdAt.toISOString(),
      },
    ],
  };
}

export function burstSummary(burst: Burst): string {
  return `**${formatPoints(burst.amount)} points** each for ${holders(burst)} (${plural(burst.memberCount, 'member')})`;
}

export function burstList(bursts: readonly Burst[], firstNumber: number, pickId: string): Message {
  if (bursts.length === 0)
    return card({ title: 'Bursts', description: 'There is no burst to reverse.' });
  const lines = bursts.map((burst, index) => {
    const by = burst.createdBy ? ` by ${userMention(burst.createdBy)}` : '';
    return `\`${firstNumber + index}\` ${burstSummary(burst)}${by}, ${timeTag(burst.createdAt, 'D')}${quote(burst.reason)}`;
  });
  const options = bursts.map(({ id, reason }, index) => ({
    label: `${firstNumber + index}. ${reason}`,
    value: id,
  }));
  return card(
    { title: 'Bursts', description: lines.join('\n') },
    row(select(pickId, options, { placeholder: 'Pick the burst to reverse' })),
  );
}

export function reversalPrompt(burst: Burst): Card {
  return {
    title: 'Reverse this burst?',
    description: `${burstSummary(burst)}${quote(burst.reason)}\n\nMembers who have spent the points go below zero until they earn more.`,
  };
}
