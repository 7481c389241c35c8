import {
  type Card,
  channelMention,
  escapeText,
  formatDuration,
  memberName,
  placeMark,
  timeTag,
  userMention,
} from '../../../../platform/index.js';
import type { Filter, Metric, Times, VoicePlace } from '../voice-time.service.js';

const ALL_TIME_BEFORE = new Date('2015-01-02');

function scope({ from, to, channelId, isPresentOnly }: Filter): string {
  const when = from < ALL_TIME_BEFORE ? 'All time' : `${timeTag(from, 'f')} to ${timeTag(to, 'f')}`;
  return [when, channelId && channelMention(channelId), isPresentOnly && 'those in voice now']
    .filter(Boolean)
    .join(' · ');
}

function timeOf(metric: Metric, { voiceMs, streamMs }: Times): string {
  return formatDuration(metric === 'voice' ? voiceMs : streamMs);
}

export function timeCard(metric: Metric, userId: string, times: Times, filter: Filter): Card {
  const did = metric === 'voice' ? 'was in voice' : 'streamed';
  return {
    title: metric === 'voice' ? 'Voice time' : 'Stream time',
    description: `${scope(filter)}\n\n${userMention(userId)} ${did} for **${timeOf(metric, times)}**.`,
  };
}

export function boardCard(metric: Metric, places: readonly VoicePlace[], filter: Filter): Card {
  const lines = places.map(
    (place) => `${placeMark(place.rank)} **${memberName(place)}** · ${timeOf(metric, place)}`,
  );
  return {
    title: metric === 'voice' ? 'Voice leaderboard' : 'Stream leaderboard',
    description: `${scope(filter)}\n\n${lines.join('\n') || 'No time was recorded.'}`,
  };
}

export function namesCard(places: readonly VoicePlace[], filter: Filter): Card {
  const names = places.map(({ username, userId }) => escapeText(username ?? userId));
  return {
    title: 'Streamers',
    description: `${scope(filter)}\n\n${names.join('\n') || 'Nobody streamed.'}`,
  };
}
