import { Button, Group } from '@mantine/core';
import { Globe } from 'lucide-react';
import { useState } from 'react';
import { Link } from 'react-router';
import {
  api,
  Choice,
  DownloadButton,
  Empty,
  formatCount,
  formatDuration,
  PagedTable,
  PageHeader,
  PageTabs,
  Points,
  useApi,
  useGuildId,
} from '../../../kit';
import { PLACE } from './columns';
import { PastCycles, VoltageBoard } from './cycles';

const PERIODS = { all: 'All time', month: 'This month', week: 'This week' };
type Period = keyof typeof PERIODS;

function Levels() {
  const guildId = useGuildId();
  const [period, setPeriod] = useState<Period>('all');
  return (
    <>
      <Choice label="Period" options={PERIODS} value={period} onChange={setPeriod} />
      <PagedTable
        label="Levels"
        queryKey={[guildId, period]}
        fetch={(page) => api.listLevels(guildId, { ...page, period })}
        empty={
          <Empty title="Nobody has XP">
            Switch leveling on in the settings, or import another bot&apos;s levels.
          </Empty>
        }
        columns={[
          ...PLACE,
          { header: 'Level', numeric: true, cell: ({ level }) => level },
          { header: 'XP', numeric: true, cell: ({ xp }) => formatCount(xp) },
        ]}
      />
    </>
  );
}

function Richest() {
  const guildId = useGuildId();
  return (
    <PagedTable
      label="Points"
      queryKey={[guildId]}
      fetch={(page) => api.listRichest(guildId, page)}
      empty="Nobody has points"
      columns={[
        ...PLACE,
        { header: 'Points', numeric: true, cell: ({ balance }) => <Points amount={balance} /> },
      ]}
    />
  );
}

function Voice() {
  const guildId = useGuildId();
  const [period, setPeriod] = useState<Period>('all');
  return (
    <>
      <Group justify="space-between">
        <Choice label="Period" options={PERIODS} value={period} onChange={setPeriod} />
        <DownloadButton
          size="xs"
          file="voice.csv"
          fetch={() => api.exportVoiceLeaderboard(guildId, { period })}
        />
      </Group>
      <PagedTable
        label="Voice"
        queryKey={[guildId, period]}
        fetch={(page) => api.listVoiceLeaderboard(guildId, { ...page, period })}
        empty="Nobody has been in voice"
        columns={[
          ...PLACE,
          {
            header: 'Streaming',
            numeric: true,
            wideOnly: true,
            cell: (row) => formatDuration(row.stream_seconds),
          },
          { header: 'In voice', numeric: true, cell: (row) => formatDuration(row.voice_seconds) },
        ]}
      />
    </>
  );
}

export default function Leaderboards() {
  const guildId = useGuildId();
  const isPublic = useApi('getSettings', guildId, 'leaderboard').data?.enabled === true;
  return (
    <>
      <PageHeader
        title="Leaderboards"
        description="Voltage decides each cycle's winners. XP is for good, and points are until spent."
        actions={
          <Button
            component={Link}
            to={isPublic ? `/leaderboard/${guildId}` : `/servers/${guildId}/settings/leaderboard`}
            variant="default"
            leftSection={<Globe size={15} />}
          >
            {isPublic ? 'Public page' : 'Make public'}
          </Button>
        }
      />
      <PageTabs
        tabs={{
          Voltage: <VoltageBoard />,
          Cycles: <PastCycles />,
          Levels: <Levels />,
          Points: <Richest />,
          Voice: <Voice />,
        }}
      />
    </>
  );
}
