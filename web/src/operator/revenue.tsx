import type { AdRevenueDay, RevenueDay } from '@galvan/sdk';
import { useState } from 'react';
import {
  Choice,
  DataTable,
  formatCount,
  formatMoney,
  Loaded,
  now,
  PageHeader,
  Panel,
  Section,
  Stat,
  Stats,
  useApi,
} from '../kit';
import { DayChart } from '../kit/day-chart';
import { monthsOf, periodOf, type RevenuePeriod } from './revenue-periods';

const CHART_DAYS = 90;
const FIGURES = { subscriptions: 'Subscriptions', trials: 'Trials', subscriptions_ended: 'Churn' };

function startOfYearAgo(): string {
  const today = new Date(now());
  const start = Date.UTC(today.getUTCFullYear() - 1, today.getUTCMonth() + 1);
  return new Date(start).toISOString().slice(0, 10);
}

function revenueOf({ revenue }: RevenuePeriod): string {
  const amounts = [...revenue].map(([currency, amount]) =>
    amount.toLocaleString('en-US', { style: 'currency', currency }),
  );
  return amounts.join(' + ') || '0';
}

function churnOf({ churn }: RevenuePeriod): string {
  return churn.toLocaleString('en-US', { style: 'percent', maximumFractionDigits: 1 });
}

function Months({ months }: { months: RevenuePeriod[] }) {
  return (
    <DataTable
      label="By month"
      rows={months}
      empty="Nothing yet"
      columns={[
        { header: 'Month', cell: ({ name }) => name },
        { header: 'From seats', numeric: true, cell: revenueOf },
        {
          header: 'From ads',
          numeric: true,
          wideOnly: true,
          cell: ({ adMicros }) => formatMoney(adMicros),
        },
        {
          header: 'Subscriptions',
          numeric: true,
          cell: ({ subscriptions }) => formatCount(subscriptions),
        },
        {
          header: 'New',
          numeric: true,
          wideOnly: true,
          cell: ({ started }) => formatCount(started),
        },
        {
          header: 'Churn',
          numeric: true,
          wideOnly: true,
          cell: (month) => `${formatCount(month.ended)} (${churnOf(month)})`,
        },
        {
          header: 'Trials begun',
          numeric: true,
          wideOnly: true,
          cell: ({ trialsStarted }) => formatCount(trialsStarted),
        },
        {
          header: 'Trials that paid',
          numeric: true,
          wideOnly: true,
          cell: ({ trialsConverted }) => formatCount(trialsConverted),
        },
      ]}
    />
  );
}

function Figures({ days, ads }: { days: RevenueDay[]; ads: AdRevenueDay[] }) {
  const [figure, setFigure] = useState<keyof typeof FIGURES>('subscriptions');
  const recent = periodOf('', days.slice(-30), ads.slice(-30));
  return (
    <>
      <Stats>
        <Stat label="From seats" value={revenueOf(recent)} hint="In 30 days" />
        <Stat label="From ads" value={formatMoney(recent.adMicros)} hint="In 30 days" />
        <Stat
          label="Subscriptions"
          value={formatCount(recent.subscriptions)}
          hint={`And ${formatCount(recent.trials)} on trial`}
        />
        <Stat
          label="Churn"
          value={churnOf(recent)}
          hint={`${formatCount(recent.ended)} ended in 30 days`}
        />
      </Stats>
      <Panel
        title={`${FIGURES[figure]} by day`}
        description="Days are UTC. Every store counts, and grants do not."
        actions={<Choice label="Figure" options={FIGURES} value={figure} onChange={setFigure} />}
      >
        <DayChart
          label={FIGURES[figure]}
          days={days.slice(-CHART_DAYS).map((one) => ({ day: one.day, value: one[figure] }))}
        />
      </Panel>
      <Section title="By month">
        <Months months={monthsOf(days, ads)} />
      </Section>
    </>
  );
}

export default function Revenue() {
  const range = { from: startOfYearAgo() };
  const [seats, ads] = [useApi('listRevenueDays', range), useApi('listAdRevenueDays', range)];
  return (
    <>
      <PageHeader
        title="Revenue"
        description="Seats count what Stripe was paid, before tax and less refunds. Discord and Whop show theirs in their own dashboards. Ads count what you keep after the publishers' share."
      />
      <Loaded query={seats}>
        {({ data: days }) => (
          <Loaded query={ads}>{({ data }) => <Figures days={days} ads={data} />}</Loaded>
        )}
      </Loaded>
    </>
  );
}
