import { Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { CircleCheck } from 'lucide-react';
import {
  ActionButton,
  api,
  apiQuery,
  ConfirmButton,
  DataTable,
  Dim,
  Empty,
  formatCount,
  Loaded,
  PagedTable,
  PageHeader,
  RowActions,
  Section,
  SMALL,
  Status,
  Time,
} from '../kit';
import { MoneyAlerts } from './money-alerts';

const REFRESH_MS = 5000;

function Shards() {
  return (
    <PagedTable
      label="Shards"
      queryKey={[]}
      fetch={(page) => api.listShards(page)}
      refreshMs={REFRESH_MS}
      empty="No gateway process has started yet"
      columns={[
        { header: 'Shard', cell: ({ shard_id }) => shard_id },
        {
          header: 'Process',
          cell: ({ holder_id }) =>
            holder_id ? (
              <Status tone="good">{holder_id.slice(0, 8)}</Status>
            ) : (
              <Status tone="bad">None</Status>
            ),
        },
        {
          header: 'Session began',
          wideOnly: true,
          cell: (shard) => <Time at={shard.identified_at} />,
        },
        { header: 'Servers', numeric: true, cell: ({ guilds }) => formatCount(guilds) },
        { header: 'Events', numeric: true, cell: ({ sequence }) => formatCount(sequence ?? 0) },
      ]}
    />
  );
}

function Queues() {
  const query = useQuery({ ...apiQuery('listQueues'), refetchInterval: REFRESH_MS });
  return (
    <Loaded query={query}>
      {({ data }) => (
        <DataTable
          label="Queues"
          rows={data}
          empty="Every queue is empty"
          columns={[
            { header: 'Queue', cell: ({ name }) => name },
            {
              header: 'Waiting since',
              wideOnly: true,
              cell: ({ oldest_due_at: at }) => (at ? <Time at={at} /> : <Dim>Up to date</Dim>),
            },
            { header: 'Due', numeric: true, cell: ({ due }) => formatCount(due) },
            { header: 'Running', numeric: true, cell: ({ running }) => formatCount(running) },
            {
              header: 'Retrying',
              numeric: true,
              wideOnly: true,
              cell: ({ retrying }) => formatCount(retrying),
            },
            {
              header: 'Later',
              numeric: true,
              wideOnly: true,
              cell: ({ scheduled }) => formatCount(scheduled),
            },
            {
              header: 'Parked',
              numeric: true,
              wideOnly: true,
              cell: ({ parked }) => formatCount(parked),
            },
            { header: 'Failed', numeric: true, cell: ({ failed }) => formatCount(failed) },
          ]}
        />
      )}
    </Loaded>
  );
}

function FailedJobs() {
  return (
    <PagedTable
      label="Failed jobs"
      queryKey={[]}
      fetch={(page) => api.listFailedJobs(page)}
      refreshMs={REFRESH_MS}
      empty={<Empty icon={CircleCheck} title="No job has failed" />}
      columns={[
        {
          header: 'Job',
          cell: ({ job, error }) => (
            <>
              {job}
              <Text size="xs" c="dimmed" style={{ overflowWrap: 'anywhere' }}>
                {error}
              </Text>
            </>
          ),
        },
        {
          header: 'Server',
          wideOnly: true,
          cell: ({ guild_id }) => <Dim>{guild_id ?? 'None'}</Dim>,
        },
        { header: 'Failed', wideOnly: true, cell: ({ failed_at }) => <Time at={failed_at} /> },
        {
          cell: ({ id }) => (
            <RowActions>
              <ActionButton {...SMALL} run={() => api.retryFailedJob(id)} done="Queued again">
                Retry
              </ActionButton>
              <ConfirmButton
                label="Discard"
                button={SMALL}
                danger
                title="Discard this job?"
                run={() => api.discardFailedJob(id)}
              >
                What it was to do will never be done.
              </ConfirmButton>
            </RowActions>
          ),
        },
      ]}
    />
  );
}

export default function System() {
  return (
    <>
      <PageHeader
        title="System"
        description="The connection to Discord, and the work that is waiting."
      />
      <MoneyAlerts />
      <Section title="Shards">
        <Shards />
      </Section>
      <Section title="Queues">
        <Queues />
      </Section>
      <Section
        title="Failed jobs"
        description="These have used up their attempts. They are kept for 30 days."
      >
        <FailedJobs />
      </Section>
    </>
  );
}
