import type { Bonus, LevelingSettings, Reward } from './leveling.feature.js';

export interface Setting {
  readonly roleIds: readonly string[];
  readonly channelPath: readonly string[];
}

function withBonus(xp: number, { mode, value }: Bonus): number {
  return mode === 'add' ? xp + value : xp * value;
}

/** What a base amount comes to for these roles in this channel. Stacked, additions come first. */
export function xpFor(
  settings: LevelingSettings,
  base: number,
  { roleIds, channelPath }: Setting,
): number {
  const { no_xp_role_ids: noRoles, no_xp_channel_ids: noChannels } = settings;
  if (
    base === 0 ||
    noRoles.some((id) => roleIds.includes(id)) ||
    noChannels.some((id) => channelPath.includes(id))
  )
    return 0;
  if (settings.bonuses.length === 0) return base;

  const bonuses = settings.bonuses.filter(({ target, id }) =>
    (target === 'role' ? roleIds : channelPath).includes(id),
  );
  if (bonuses.length === 0) return base;
  const xp =
    settings.bonus_stacking === 'highest'
      ? Math.max(...bonuses.map((bonus) => withBonus(base, bonus)))
      : bonuses.toSorted((a, b) => a.mode.localeCompare(b.mode)).reduce(withBonus, base);
  return Math.min(Math.round(xp + 1e-9), MAX_EVENT_XP);
}

/** However bonuses stack, one message, reaction or minute earns no more (a limit). */
const MAX_EVENT_XP = 1_000_000;

export function rolesAt(
  level: number,
  { rewards, stack_roles: isStacked }: LevelingSettings,
): string[] {
  const reached = rewards.filter((reward) => reward.role_id && reward.level <= level);
  const highest = Math.max(...reached.map((reward) => reward.level));
  return reached.flatMap((reward) =>
    reward.role_id && (isStacked || reward.level === highest) ? [reward.role_id] : [],
  );
}

export function rewardsBetween(after: number, upTo: number, rewards: readonly Reward[]): Reward[] {
  return rewards.filter(({ level }) => level > after && level <= upTo);
}
