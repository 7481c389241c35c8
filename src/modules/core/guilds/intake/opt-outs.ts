import type { GuildActivity } from '../activity.js';

/**
 * No feature hears what a member who has opted out does, though in voice they still keep others
 * company. Coming and going stays: an advertiser must not pay for the stay of someone who left.
 */
export function withoutUntracked(guild: GuildActivity): GuildActivity {
  const { untracked } = guild.standing;
  if (untracked.size === 0) return guild;

  const isTracked = ({ userId }: { userId: string }): boolean => !untracked.has(userId);
  return {
    ...guild,
    messages: guild.messages.filter(({ member }) => isTracked(member)),
    reactions: guild.reactions.filter(({ member }) => isTracked(member)),
    voice: guild.voice.filter(isTracked),
  };
}
