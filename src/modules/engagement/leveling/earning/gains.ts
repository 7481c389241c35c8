import { randomInt } from 'node:crypto';
import type { GuildActivity } from '../../../core/guilds/index.js';
import type { LevelingSettings } from '../leveling.feature.js';
import { xpFor } from '../rules.js';
import type { Gain } from './gain.store.js';

/** What a guild's activity would earn if no cooldown held, oldest first. */
export function gainsOf(
  { guildId, messages, reactions, voice }: GuildActivity,
  settings: LevelingSettings,
): Gain[] {
  const gains: Gain[] = [];
  const offer = (
    kind: Gain['kind'],
    userId: string,
    channelId: string,
    at: number,
    xp: number,
  ): void => {
    if (xp > 0) gains.push({ kind, guildId, userId, channelId, at, xp });
  };

  for (const { member, channelId, channelPath, at } of messages) {
    const base = randomInt(settings.min_xp, settings.max_xp + 1);
    offer(
      'message',
      member.userId,
      channelId,
      at,
      xpFor(settings, base, { roleIds: member.roleIds, channelPath }),
    );
  }
  for (const { member, channelId, channelPath, at, authorId } of reactions) {
    if (authorId === member.userId) continue;
    offer(
      'reaction',
      member.userId,
      channelId,
      at,
      xpFor(settings, settings.reaction_xp, { roleIds: member.roleIds, channelPath }),
    );
  }
  for (const span of voice) {
    if (span.isAfk || span.isAlone || span.isMuted || span.isDeafened) continue;
    offer(
      'voice',
      span.userId,
      span.channelId,
      span.to,
      xpFor(settings, settings.voice_xp, span) * (span.to - span.from),
    );
  }
  return gains.sort((a, b) => a.at - b.at);
}
