import { DAY } from '../../../../platform/index.js';
import type { MessageActivity, VoiceSpan } from '../../../core/guilds/index.js';
import type { VoltageSettings } from '../voltage.feature.js';

/** A reaction to an older message earns nothing, so who reacted to it need not be kept. */
export const OLDEST_EARNING_MESSAGE_MS = 90 * DAY;

function isAmong(tracked: readonly string[], channelPath: readonly string[]): boolean {
  return tracked.length === 0 || channelPath.some((id) => tracked.includes(id));
}

export function isTracked(settings: VoltageSettings, channelPath: readonly string[]): boolean {
  return isAmong(settings.tracked_channel_ids, channelPath);
}

export function hasIgnoredRole(settings: VoltageSettings, roleIds: readonly string[]): boolean {
  return settings.ignored_role_ids.some((id) => roleIds.includes(id));
}

export function isShutOutByRole(settings: VoltageSettings, roleIds: readonly string[]): boolean {
  return !settings.ignored_roles_earn && hasIgnoredRole(settings, roleIds);
}

/** Multipliers are decimals, so 10 × 1.15 must round as 11.5 does, not as 11.499…. */
function rounded(value: number): number {
  return Math.round(value + 1e-9);
}

function boost(settings: VoltageSettings, isBoosting: boolean): number {
  return isBoosting ? settings.booster_multiplier : 1;
}

/** What a message or reaction with this base value is worth, cooldown aside. */
export function worthOfPost(
  settings: VoltageSettings,
  base: number,
  post: Pick<MessageActivity, 'channelPath' | 'isInVoice'> & {
    member: Pick<MessageActivity['member'], 'roleIds' | 'isBoosting'>;
  },
): number {
  if (!isTracked(settings, post.channelPath) || isShutOutByRole(settings, post.member.roleIds))
    return 0;
  return rounded(
    base *
      (post.isInVoice ? settings.in_voice_multiplier : 1) *
      boost(settings, post.member.isBoosting),
  );
}

export type VoiceCondition = Pick<
  VoiceSpan,
  'channelPath' | 'isAfk' | 'isMuted' | 'isDeafened' | 'isAlone'
>;
export type VoiceObstacle = 'untracked' | 'afk' | 'deafened' | 'muted' | 'alone';

/** Why this time in voice earns nothing, if it does not. */
export function voiceObstacle(
  settings: VoltageSettings,
  span: VoiceCondition,
): VoiceObstacle | undefined {
  const own = settings.tracked_voice_channel_ids;
  if (!isAmong(own.length > 0 ? own : settings.tracked_channel_ids, span.channelPath))
    return 'untracked';
  if (span.isAfk && !settings.afk_earns) return 'afk';
  if (span.isDeafened && !settings.deafened_earns) return 'deafened';
  // Discord mutes whoever deafens themselves, so that mute is not a second obstacle.
  if (span.isMuted && !span.isDeafened && !settings.muted_earns) return 'muted';
  if (span.isAlone && !settings.alone_earns) return 'alone';
  return undefined;
}

export function worthOfMinute(settings: VoltageSettings, span: VoiceSpan): number {
  if (voiceObstacle(settings, span) || isShutOutByRole(settings, span.roleIds)) return 0;
  return rounded(settings.voice_minute_voltage * boost(settings, span.isBoosting));
}
