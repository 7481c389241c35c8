import type { AdReportRow } from '@galvan/sdk';
import { Skeleton } from '@mantine/core';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import {
  api,
  apiQuery,
  Choice,
  DownloadButton,
  Failure,
  formatCount,
  formatMoney,
  isBlocked,
  now,
  PagedTable,
  Panel,
  Section,
  Stat,
  Stats,
} from '../kit';
import { DayChart } from '../kit/day-chart';
import { useAccountId } from './account';

const DAY_MS = 86_400_000;
const SPANS = { '14': '14 days', '30': '30 days', '90': '90 days' };
const SIDES = {
  advertiser: {
    read: 'getAdvertiserReport',
    file: 'exportAdvertiserReport',
    money: 'Spent',
    by: 'campaign',
  },
  publisher: {
    read: 'getPublisherReport',
    file: 'exportPublisherReport',
    money: 'Earned',
    by: 'bot',
  },
} as const;

interface Props {
  side: keyof typeof SIDES;
  /** The first of the figures. */
  balance: ReactNode;
  nameOf: (row: AdReportRow) => ReactNode;
}

function lastDays(count: number): string[] {
  return Array.from({ length: count }, (_, index) =>
    new Date(now() - (count - 1 - index) * DAY_MS).toISOString().slice(0, 10),
  );
}

export function Report({ side, balance, nameOf }: Props) {
  const accountId = useAccountId();
  const { read, file, money, by } = SIDES[side];
  const [span, setSpan] = useState<keyof typeof SPANS>('14');
  const days = lastDays(Number(span));
  const from = days[0];
  const report = useQuery({
    ...apiQuery(read, accountId, { from, limit: 100 }),
    placeholderData: keepPreviousData,
  });
  if (isBlocked(report)) return <Failure query={report} />;

  const rows = report.data?.data;
  const sum = (figure: 'views' | 'clicks' | 'amount_micros') =>
    rows?.reduce((total, row) => total + row[figure], 0) ?? 0;
  const amounts = days.map((day) => ({
    day,
    value: rows?.find((row) => row.day === day)?.amount_micros ?? 0,
  }));
  return (
    <>
      <Stats>
        {balance}
        <Stat
          label={money}
          value={rows && formatMoney(sum('amount_micros'))}
          hint={`In ${SPANS[span]}`}
        />
        <Stat label="Views" value={rows && formatCount(sum('views'))} hint={`In ${SPANS[span]}`} />
        <Stat
          label="Clicks"
          value={rows && formatCount(sum('clicks'))}
          hint={`In ${SPANS[span]}`}
        />
      </Stats>
      <Panel
        title={`${money} by day`}
        description="Days are UTC."
        actions={<Choice label="Period" options={SPANS} value={span} onChange={setSpan} />}
      >
        {rows ? (
          <DayChart label={money} days={amounts} format={formatMoney} />
        ) : (
          <Skeleton h={230} />
        )}
      </Panel>
      <Section
        title={`By ${by}`}
        actions={
          <DownloadButton
            size="xs"
            file="report.csv"
            fetch={() => api[file](accountId, { from, group_by: `day,${by}` })}
          />
        }
      >
        <PagedTable
          label={`By ${by}`}
          queryKey={[accountId, from]}
          fetch={(page) => api[read](accountId, { ...page, from, group_by: by })}
          empty="No ad has been shown in this time"
          columns={[
            { header: by === 'bot' ? 'Bot' : 'Campaign', cell: nameOf },
            { header: 'Views', numeric: true, cell: ({ views }) => formatCount(views) },
            {
              header: 'Clicks',
              numeric: true,
              wideOnly: true,
              cell: ({ clicks }) => formatCount(clicks),
            },
            {
              header: money,
              numeric: true,
              cell: ({ amount_micros }) => formatMoney(amount_micros),
            },
          ]}
        />
      </Section>
    </>
  );
}
