import { Injectable } from '@nestjs/common';
import {
  type Card,
  Command,
  defineCommand,
  formatCount,
  GUILD_LIMITS,
  type MemberContext,
  option,
  type OptionsOf,
  plural,
  type Reply,
} from '../../../platform/index.js';
import { drawChart } from './chart.js';
import { DAY_RANGE, DEFAULT_DAYS, type Report, StatsService } from './stats.service.js';

const CHART_FILE = 'stats.png';

const stats = defineCommand({
  name: 'stats',
  description: 'See members, joins, leaves and messages by day',
  access: 'admin',
  audience: 'chosen',
  aliases: ['stats-check'],
  options: {
    days: option.integer(`How many days; ${DEFAULT_DAYS} by default`, DAY_RANGE).optional(),
  },
});

function summary(counts: readonly (number | null)[]): string {
  const known = counts.filter((count) => count !== null);
  if (known.length === 0) return 'Not counted yet';
  const average = known.reduce((sum, count) => sum + count, 0) / known.length;
  return `Average ${formatCount(Math.round(average * 10) / 10)}\nHighest ${formatCount(Math.max(...known))}\nLowest ${formatCount(Math.min(...known))}`;
}

function statsCard({ now, days, recordedDays }: Report): Card {
  const { messages = 0, joins = 0, leaves = 0 } = days.at(-1) ?? {};
  const columns = {
    Messages: 'messages',
    Joins: 'joins',
    Leaves: 'leaves',
    Members: 'members',
    'Most online': 'online',
  } as const;
  return {
    title: `The last ${plural(days.length, 'day')}`,
    description: [
      now
        ? `**Now:** about ${plural(now.members, 'member')}, ${formatCount(now.online)} online`
        : '**Now:** Discord gave no count',
      `**Today:** ${plural(messages, 'message')}, ${plural(joins, 'join')}, ${plural(leaves, 'leave')}`,
    ].join('\n'),
    fields: Object.entries(columns).map(([name, key]) => ({
      name,
      value: summary(days.map((day) => day[key])),
      inline: true,
    })),
    image: { url: `attachment://${CHART_FILE}` },
    footer: { text: `${plural(recordedDays, 'day')} on record` },
  };
}

@Injectable()
export class StatsCommands {
  constructor(private readonly stats: StatsService) {}

  @Command(stats)
  async show(ctx: MemberContext, { days = DEFAULT_DAYS }: OptionsOf<typeof stats>): Promise<Reply> {
    const report = await this.stats.report(ctx, days);
    const chart = await GUILD_LIMITS.pictures.run(ctx.guildId, () => drawChart(report.days));
    return {
      embeds: [statsCard(report)],
      files: [{ name: CHART_FILE, data: chart }],
    };
  }
}
