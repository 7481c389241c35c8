import type { VoltageStatus } from '@galvan/sdk';
import { Anchor, Box, Group, SimpleGrid, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import {
  ChannelLabel,
  Dim,
  formatCount,
  formatPoints,
  formatTime,
  humanize,
  Loaded,
  MemberLabel,
  Note,
  PageHeader,
  Panel,
  plural,
  Stat,
  Stats,
  Time,
  useApi,
  useGuildId,
} from '../../../kit';
import { Activity } from './activity';

const SHOWN = 5;

function Bars({ bars }: { bars: { label: ReactNode; value: number }[] }) {
  const most = Math.max(...bars.map(({ value }) => value));
  if (most <= 0)
    return (
      <Text size="sm" c="dimmed">
        Nothing has been earned this cycle.
      </Text>
    );
  return bars.slice(0, SHOWN).map(({ label, value }, index) => (
    <div key={index}>
      <Group justify="space-between" fz="sm" mb={5} wrap="nowrap">
        {label}
        <span className="figure">{formatCount(value)}</span>
      </Group>
      <Box h={5} bdrs="xl" bg="var(--wash)">
        <Box h={5} bdrs="xl" bg="amber.6" w={`${(100 * value) / most}%`} />
      </Box>
    </div>
  ));
}

function Breakdown({ status }: { status: VoltageStatus }) {
  const top = useApi('listVoltageLeaderboard', useGuildId(), { limit: SHOWN }).data?.data;
  const sources = Object.entries(status.sources).sort(([, a], [, b]) => b - a);
  return (
    <SimpleGrid cols={{ base: 1, md: 3 }} spacing="sm">
      <Panel title="Leading this cycle">
        {top && (
          <Bars
            bars={top.map(({ user_id, voltage }) => ({
              label: <MemberLabel id={user_id} />,
              value: voltage,
            }))}
          />
        )}
      </Panel>
      <Panel title="Voltage by channel">
        <Bars
          bars={status.channels.map(({ channel_id, voltage }) => ({
            label: (
              <Text span inherit truncate>
                <ChannelLabel id={channel_id} />
              </Text>
            ),
            value: voltage,
          }))}
        />
      </Panel>
      <Panel title="Voltage by source">
        <Bars bars={sources.map(([source, value]) => ({ label: humanize(source), value }))} />
      </Panel>
    </SimpleGrid>
  );
}

export default function Overview() {
  const guildId = useGuildId();
  const guild = useApi('getGuild', guildId).data;
  const findings = useApi('diagnoseGuild', guildId).data?.data.length ?? 0;
  const stats = useApi('getStats', guildId, { days: 14 }).data;
  const status = useApi('getVoltageStatus', guildId);

  return (
    <>
      <PageHeader title="Overview" description={`How ${guild?.name ?? 'the server'} is doing.`} />
      {findings > 0 && (
        <Note tone="warn">
          {plural(findings, 'thing needs', 'things need')} your attention.{' '}
          <Anchor inherit component={Link} to="health">
            See the fixes
          </Anchor>
        </Note>
      )}
      <Loaded query={status}>
        {({ cycle, total_voltage, estimated_pool, ends_at }) => (
          <Stats>
            <Stat label="Voltage" value={formatCount(total_voltage)} hint={`In cycle ${cycle}`} />
            <Stat label="Prize pool" value={formatPoints(estimated_pool)} hint="Points, so far" />
            <Stat label="The cycle ends" value={<Time at={ends_at} />} hint={formatTime(ends_at)} />
            <Stat
              label="Members"
              value={stats?.members ? formatCount(stats.members) : <Dim>–</Dim>}
              hint={stats?.online ? `${formatCount(stats.online)} online` : undefined}
            />
          </Stats>
        )}
      </Loaded>
      <Activity />
      {status.data && <Breakdown status={status.data} />}
    </>
  );
}
