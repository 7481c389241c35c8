import type { WebhookDelivery, WebhookEndpoint } from '@galvan/sdk';
import { Group, Text } from '@mantine/core';
import { useState } from 'react';
import { useNavigate } from 'react-router';
import {
  ActionButton,
  api,
  Choice,
  ConfirmButton,
  Dim,
  Empty,
  Facts,
  humanize,
  Loaded,
  now,
  PagedTable,
  PageHeader,
  Panel,
  plural,
  Section,
  ShownOnce,
  SMALL,
  Status,
  Time,
  useApi,
  useGuildId,
  useParam,
} from '../../../kit';
import { EndpointButton, EndpointStatus } from './endpoint';

const STATES = { all: 'All', succeeded: 'Succeeded', pending: 'Pending', failed: 'Failed' };
const TONES = { succeeded: 'good', pending: 'warn', failed: 'bad' } as const;
const WEEK_MS = 7 * 86_400_000;

function LastAttempt({ delivery: { attempts, next_attempt_at } }: { delivery: WebhookDelivery }) {
  const last = attempts.at(-1);
  if (!last) return <Dim>Not tried yet</Dim>;
  return (
    <>
      {last.error ?? `HTTP ${String(last.status)}`}
      <Text size="xs" c="dimmed">
        {last.duration_ms} ms, {plural(attempts.length, 'attempt')}
        {next_attempt_at && (
          <>
            , again <Time at={next_attempt_at} />
          </>
        )}
      </Text>
    </>
  );
}

function Deliveries({ endpointId }: { endpointId: string }) {
  const guildId = useGuildId();
  const [state, setState] = useState<keyof typeof STATES>('all');
  return (
    <Section
      title="Deliveries"
      actions={<Choice label="State" options={STATES} value={state} onChange={setState} />}
    >
      <PagedTable
        label="Deliveries"
        queryKey={[guildId, endpointId, state]}
        fetch={(page) =>
          api.listWebhookDeliveries(guildId, endpointId, {
            ...page,
            state: state === 'all' ? undefined : state,
          })
        }
        refreshMs={3000}
        empty={<Empty title="No deliveries">Send a test to see one here.</Empty>}
        columns={[
          { header: 'Event', cell: ({ event_type }) => event_type },
          {
            header: 'State',
            cell: (row) => <Status tone={TONES[row.state]}>{humanize(row.state)}</Status>,
          },
          { header: 'Answer', wideOnly: true, cell: (row) => <LastAttempt delivery={row} /> },
          { header: 'When', wideOnly: true, cell: ({ created_at }) => <Time at={created_at} /> },
          {
            cell: ({ id }) => (
              <ActionButton
                {...SMALL}
                run={() => api.replayWebhookDelivery(guildId, id)}
                done="It is on its way again."
              >
                Resend
              </ActionButton>
            ),
          },
        ]}
      />
    </Section>
  );
}

function Endpoint({ endpoint }: { endpoint: WebhookEndpoint }) {
  const guildId = useGuildId();
  const navigate = useNavigate();
  const { id, enabled } = endpoint;
  return (
    <>
      <PageHeader
        back="Webhooks"
        title={new URL(endpoint.url).host}
        description={endpoint.description}
        actions={
          <>
            <EndpointButton endpoint={endpoint} />
            <ActionButton
              variant="filled"
              run={() => api.testWebhookEndpoint(guildId, id)}
              done="A test is on its way."
            >
              Send a test
            </ActionButton>
          </>
        }
      />
      <Panel>
        <Facts
          facts={{
            Address: endpoint.url,
            Status: <EndpointStatus endpoint={endpoint} />,
            Events: endpoint.event_types.includes('*')
              ? 'Every event'
              : endpoint.event_types.join(', '),
            'Last delivered': <Time at={endpoint.last_success_at} />,
          }}
        />
        <Group gap="xs">
          <ActionButton
            {...SMALL}
            run={() => api.updateWebhookEndpoint(guildId, id, { enabled: !enabled })}
          >
            Switch {enabled ? 'off' : 'on'}
          </ActionButton>
          <ConfirmButton
            label="Send what it missed"
            title="Send the missed events?"
            button={SMALL}
            run={() =>
              api.replayMissedWebhooks(guildId, id, {
                since: new Date(now() - WEEK_MS).toISOString(),
              })
            }
            done={({ queued }) => `${plural(queued, 'event')} queued.`}
          >
            Every event of the last 7 days that has not reached this endpoint is sent to it.
          </ConfirmButton>
          <ConfirmButton
            label="Rotate the secret"
            title="Make a new signing secret?"
            button={SMALL}
            run={() => api.rotateWebhookSecret(guildId, id)}
            receipt={({ secret }) => <ShownOnce label="signing secret" value={secret} />}
          >
            For a day, each call is signed with both the old and the new one.
          </ConfirmButton>
          <ConfirmButton
            label="Delete"
            title="Delete this endpoint?"
            button={SMALL}
            danger
            run={() => api.deleteWebhookEndpoint(guildId, id)}
            onDone={() => void navigate('..', { relative: 'path' })}
          >
            Nothing more is sent to it. This cannot be undone.
          </ConfirmButton>
        </Group>
      </Panel>
      <Deliveries endpointId={id} />
    </>
  );
}

export default function Webhook() {
  const query = useApi('getWebhookEndpoint', useGuildId(), useParam('endpointId'));
  return <Loaded query={query}>{(endpoint) => <Endpoint endpoint={endpoint} />}</Loaded>;
}
