import type { GuildActivity } from '../activity.js';

/** No feature hears of a member who has opted out. In voice they still keep others company. */
export function withoutUntracked(guild: GuildActivity): GuildActivity {
  const { untracked } = guild.standing;
  if (untracked.size === 0) return guild;

  const isTracked = ({ userId }: { userId: string }): boolean => !untracked.has(userId);
  return {
    ...guild,
    messages: guild.messages.filter(({ member }) => isTracked(member)),
    reactions: guild.reactions.filter(({ member }) => isTracked(member)),
    voice: guild.voice.filter(isTracked),
    arrivals: guild.arrivals.filter(isTracked),
    departures: guild.departures.filter(isTracked),
  };
}
