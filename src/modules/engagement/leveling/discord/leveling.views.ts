import {
  button,
  type Card,
  card,
  channelMention,
  formatCount,
  formatPoints,
  memberName,
  type Message,
  placeMark,
  plural,
  roleMention,
  row,
  success,
  toHundredths,
  userMention,
} from '../../../../platform/index.js';
import type { Bonus, Reward } from '../leveling.feature.js';
import type { MemberLevel, Preferences, XpPeriod, XpPlace } from '../levels.service.js';
import type { SyncProgress } from '../level-sync.service.js';
import type { UnearnedPreview } from '../unearned-roles.service.js';

export const PERIOD_NAMES: Record<XpPeriod, string> = {
  all: 'All time',
  month: 'This month',
  week: 'This week',
};

/** The card's figures as text too, for whoever cannot see the picture. */
export function rankMessage(
  { userId, level, rank, textXp, voiceXp, xpIntoLevel, levelSize }: MemberLevel,
  png: Buffer,
): Message {
  const parts = [
    `${userMention(userId)} is **level ${formatCount(level)}**`,
    rank !== null && `rank #${formatCount(rank)}`,
    levelSize !== null && `${formatCount(levelSize - xpIntoLevel)} XP to go`,
    voiceXp > 0 && `${formatCount(textXp)} from text and ${formatCount(voiceXp)} from voice`,
  ];
  return { content: parts.filter(Boolean).join(' · '), files: [{ name: 'rank.png', data: png }] };
}

export function topCard(period: XpPeriod, places: readonly XpPlace[]): Card {
  const lines = places.map(
    (place) =>
      `${placeMark(place.rank)} **${memberName(place)}** · level ${formatCount(place.level)} · ${formatCount(place.xp)} XP`,
  );
  return {
    title: `Top members: ${PERIOD_NAMES[period].toLowerCase()}`,
    description: lines.join('\n') || 'Nobody has earned XP yet.',
  };
}

export function preferencesCard(userId: string, { participate, pinged }: Preferences): Card {
  const lines = [
    userMention(userId),
    `**Earns XP:** ${participate ? 'Yes' : 'No'}`,
    `**Pinged on a level-up:** ${pinged ? 'Yes' : 'No'}`,
  ];
  return { title: 'Leveling preferences', description: lines.join('\n') };
}

export function changeReceipt({ userId, xp, level }: MemberLevel): Message {
  return success(
    'XP changed',
    `${userMention(userId)} now has **${formatCount(xp)} XP**, which is level ${formatCount(level)}.`,
  );
}

export function bonusList(bonuses: readonly Bonus[]): Message {
  const lines = bonuses.map(
    ({ target, id, mode, value }) =>
      `${target === 'role' ? roleMention(id) : channelMention(id)} · ${mode === 'add' ? '+' : '×'}${value}`,
  );
  return card({ title: 'XP bonuses', description: lines.join('\n') || 'There are none.' });
}

export function rewardList(rewards: readonly Reward[]): Message {
  const lines = rewards.map(({ level, role_id: roleId, points }) => {
    const amount = toHundredths(points);
    return [
      `Level ${level}`,
      roleId && roleMention(roleId),
      amount > 0n && `${formatPoints(amount)} points`,
    ]
      .filter(Boolean)
      .join(' · ');
  });
  return card({ title: 'Level rewards', description: lines.join('\n') || 'There are none.' });
}

export function syncMessage(
  { done, total, roleChangesWaiting, isFinished }: SyncProgress,
  refreshId: string,
): Message {
  const checked = `${formatCount(done)} of ${plural(total, 'member')} checked`;
  if (isFinished) return success('Levels and roles are in sync', `${checked}.`);
  return card(
    {
      title: 'Syncing levels and roles',
      description: `${checked}, ${plural(roleChangesWaiting, 'role change')} waiting.`,
    },
    row(button(refreshId, 'Refresh')),
  );
}

export function unearnedQuestion({ members, roles }: UnearnedPreview): Card {
  return {
    title: `Also take level roles from ${plural(members, 'member')}?`,
    description: [
      "The bot did not give these roles, and the members' levels do not call for them. They stay unless you confirm.",
      ...roles.map((role) => `${roleMention(role.roleId)}: ${plural(role.members, 'member')}`),
    ].join('\n'),
  };
}
