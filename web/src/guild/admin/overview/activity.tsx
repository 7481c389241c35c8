import { Skeleton } from '@mantine/core';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { apiQuery, Choice, Failure, isBlocked, Panel, useGuildId } from '../../../kit';
import { DayChart } from '../../../kit/day-chart';

const MEASURES = { messages: 'Messages', joins: 'Joins', leaves: 'Leaves', members: 'Members' };
const SPANS = { '14': '14 days', '30': '30 days', '90': '90 days' };

export function Activity() {
  const [measure, setMeasure] = useState<keyof typeof MEASURES>('messages');
  const [span, setSpan] = useState<keyof typeof SPANS>('14');
  const stats = useQuery({
    ...apiQuery('getStats', useGuildId(), { days: Number(span) }),
    placeholderData: keepPreviousData,
  });
  if (isBlocked(stats)) return <Failure query={stats} />;

  const days = stats.data?.days.map((day) => ({ day: day.day, value: day[measure] ?? 0 }));
  return (
    <Panel
      title="Activity"
      actions={
        <>
          <Choice label="Measure" options={MEASURES} value={measure} onChange={setMeasure} />
          <Choice label="Period" options={SPANS} value={span} onChange={setSpan} />
        </>
      }
    >
      {days ? <DayChart label={MEASURES[measure]} days={days} /> : <Skeleton h={230} />}
    </Panel>
  );
}
