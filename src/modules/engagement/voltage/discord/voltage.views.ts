import {
  type Card,
  channelMention,
  formatCount,
  formatPoints,
  memberName,
  placeMark,
  plural,
  timeTag,
} from '../../../../platform/index.js';
import type { Place } from '../leaderboard.service.js';
import type { ClosedCycle } from '../cycle-closing.service.js';
import type { VoltageSettings } from '../voltage.feature.js';
import type { Status } from '../voltage.service.js';

const SHOWN_CHANNELS = 15;
const SHOWN_TRACKED = 5;

const SOURCE_NAMES: Record<string, string> = {
  message: '💬 Messages',
  reaction: '👍 Reactions',
  voice: '🎙️ Voice',
  game: '🥊 Games',
};

function volts(voltage: number): string {
  return `${formatCount(voltage)} ⚡`;
}

function placeLine(place: Place): string {
  return `${placeMark(place.rank)} **${memberName(place)}** · ${volts(place.voltage)}`;
}

export function leaderboardCard(
  places: readonly Place[],
  status: Pick<Status, 'estimatedPool'> & { cycle: { endsAt: Date } },
): Card {
  return {
    title: 'Voltage leaderboard',
    description:
      places.map(placeLine).join('\n') ||
      'Nobody has earned voltage yet this cycle. Say something!',
    fields: [
      { name: 'Pool so far', value: `${formatPoints(status.estimatedPool)} points`, inline: true },
      { name: 'Cycle ends', value: timeTag(status.cycle.endsAt), inline: true },
    ],
  };
}

export function winnersCard(cycle: ClosedCycle | undefined): Card {
  if (!cycle) return { title: 'Past winners', description: 'No cycle has ended yet.' };
  const lines = cycle.winners.map((winner) =>
    cycle.isPaid
      ? `${placeLine(winner)} · ${formatPoints(winner.share)} points`
      : placeLine(winner),
  );
  return {
    title: `Winners of cycle ${cycle.number}`,
    description: lines.join('\n') || 'Nobody earned voltage in this cycle.',
    fields: [
      { name: 'Total', value: volts(cycle.totalVoltage), inline: true },
      {
        name: 'Pool',
        value: cycle.isPaid ? `${formatPoints(cycle.pool)} points` : 'Not paid',
        inline: true,
      },
      { name: 'Ended', value: timeTag(cycle.endsAt, 'D'), inline: true },
    ],
  };
}

export function statusCard({ byChannel, bySource, total, estimatedPool, cycle }: Status): Card {
  const lines = byChannel
    .slice(0, SHOWN_CHANNELS)
    .map(({ channelId, voltage }) => `${channelMention(channelId)} · ${volts(voltage)}`);
  if (byChannel.length > SHOWN_CHANNELS)
    lines.push(`and ${plural(byChannel.length - SHOWN_CHANNELS, 'more channel')}`);

  return {
    title: `Voltage in cycle ${cycle.number}`,
    description: lines.join('\n') || 'No channel has earned voltage yet.',
    fields: [
      ...[...bySource].map(([source, voltage]) => ({
        name: SOURCE_NAMES[source] ?? 'Other',
        value: volts(voltage),
        inline: true,
      })),
      { name: 'Total', value: volts(total), inline: true },
      { name: 'Estimated pool', value: `${formatPoints(estimatedPool)} points`, inline: true },
      { name: 'Cycle ends', value: timeTag(cycle.endsAt), inline: true },
    ],
  };
}

export function estimateCard({ daysCounted, total, estimatedPool }: Status, emoji: string): Card {
  return {
    description: `${plural(daysCounted, 'day')} counted, ${volts(total)} so far: a pool of about **${formatPoints(estimatedPool)} points**${emoji && ` ${emoji}`}.`,
  };
}

/** `conditions` are further lines from other modules. */
export function howCard(settings: VoltageSettings, conditions: readonly string[]): Card {
  const {
    in_voice_multiplier: inVoice,
    booster_multiplier: booster,
    tracked_channel_ids: tracked,
  } = settings;
  const channels: string[] = tracked.slice(0, SHOWN_TRACKED).map(channelMention);
  if (tracked.length > SHOWN_TRACKED) channels.push(`and ${tracked.length - SHOWN_TRACKED} more`);

  const earnings = [
    `A message: ${volts(settings.message_voltage)}, once in ${plural(settings.cooldown_seconds, 'second')}`,
    `A reaction to someone else: ${volts(settings.reaction_voltage)}`,
    `A minute in voice: ${volts(settings.voice_minute_voltage)}`,
  ];
  const multipliers = [
    `🎙️ In voice: ×${inVoice}`,
    `💎 Boosting: ×${booster}`,
    `⚡ Both: ×${Number((inVoice * booster).toFixed(2))}`,
  ];
  return {
    title: 'How to earn voltage',
    description: earnings.join('\n'),
    fields: [
      { name: 'Multipliers', value: [...multipliers, ...conditions].join('\n') },
      { name: 'Where', value: channels.join(' ') || 'Every channel' },
      { name: 'Tip', value: 'Chat while you are in a voice channel with others to earn the most.' },
    ],
  };
}
