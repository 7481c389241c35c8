import { Text } from '@mantine/core';
import { Link } from 'react-router';
import { api, Empty, PagedTable, PageHeader, Time, useGuildId } from '../../../kit';
import { EndpointButton, EndpointStatus } from './endpoint';

export default function Webhooks() {
  const guildId = useGuildId();
  return (
    <>
      <PageHeader
        title="Webhooks"
        description="Signed calls to your own server when something happens here. A failed one is tried again."
        actions={<EndpointButton />}
      />
      <PagedTable
        label="Endpoints"
        queryKey={[guildId]}
        fetch={(page) => api.listWebhookEndpoints(guildId, page)}
        empty={
          <Empty title="No endpoints yet">
            Hear of closed cycles, level-ups and moved points as they happen.
          </Empty>
        }
        columns={[
          {
            header: 'Endpoint',
            cell: ({ id, url, description }) => (
              <>
                <Link to={id} className="quiet-link" style={{ overflowWrap: 'anywhere' }}>
                  {url}
                </Link>
                <Text size="xs" c="dimmed">
                  {description}
                </Text>
              </>
            ),
          },
          {
            header: 'Events',
            wideOnly: true,
            cell: ({ event_types }) =>
              event_types.includes('*') ? 'Every event' : event_types.join(', '),
          },
          {
            header: 'Last delivered',
            wideOnly: true,
            cell: ({ last_success_at }) => <Time at={last_success_at} />,
          },
          { header: 'Status', cell: (endpoint) => <EndpointStatus endpoint={endpoint} /> },
        ]}
      />
    </>
  );
}
