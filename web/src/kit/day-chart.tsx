// Not in the kit's index: only the pages that draw a chart load its library.
import '@mantine/charts/styles.css';
import { BarChart } from '@mantine/charts';
import { formatCount } from './format';

interface Props {
  label: string;
  /** Oldest first. A day is written `2026-12-21`. */
  days: readonly { day: string; value: number }[];
  format?: (value: number) => string;
}

export function DayChart({ label, days, format = formatCount }: Props) {
  const data = days.map(({ day, value }) => ({
    day: new Date(day).toLocaleDateString('en', {
      month: 'short',
      day: 'numeric',
      timeZone: 'UTC',
    }),
    value,
  }));
  return (
    <BarChart
      h={230}
      data={data}
      dataKey="day"
      series={[{ name: 'value', label, color: 'amber.6' }]}
      valueFormatter={format}
      tickLine="none"
      strokeDasharray="0"
      gridColor="var(--line)"
      barProps={{ radius: [4, 4, 0, 0], maxBarSize: 40 }}
      xAxisProps={{ minTickGap: 24 }}
      yAxisProps={{ width: 'auto', allowDecimals: false }}
      barChartProps={{ title: `${label} by day` }}
    />
  );
}
