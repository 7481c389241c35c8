import type { ApiKey } from '@galvan/sdk';
import { Anchor, Group, MultiSelect, NativeSelect, Text, TextInput } from '@mantine/core';
import {
  api,
  ConfirmButton,
  Dim,
  Empty,
  FormButton,
  MemberLabel,
  now,
  PagedTable,
  PageHeader,
  RowActions,
  ShownOnce,
  SMALL,
  Status,
  Time,
  useApi,
  useGuildId,
} from '../../../kit';

const DAY_MS = 86_400_000;
const LIFETIMES = [
  { value: '', label: 'Never' },
  { value: '30', label: 'In 30 days' },
  { value: '90', label: 'In 90 days' },
  { value: '365', label: 'In a year' },
];
const GRACES = [
  { value: '0', label: 'At once' },
  { value: '3600', label: 'In an hour' },
  { value: '86400', label: 'In a day' },
];
const NO_KEY: { name: string; scopes: string[]; days: string } = { name: '', scopes: [], days: '' };

function NewKey() {
  const guildId = useGuildId();
  const modules = useApi('listModules').data?.data ?? [];
  const scopes = modules.flatMap(({ id }) => [`${id}:read`, `${id}:write`]).sort();
  return (
    <FormButton
      label="New key"
      submitLabel="Create"
      initial={NO_KEY}
      submit={({ days, ...key }) =>
        api.createApiKey(guildId, {
          ...key,
          expires_at: days ? new Date(now() + Number(days) * DAY_MS).toISOString() : null,
        })
      }
      receipt={({ key }) => <ShownOnce value={key} />}
    >
      {(form) => (
        <>
          <TextInput label="Name" required data-autofocus {...form.text('name')} />
          <MultiSelect
            label="Scopes"
            description="Writing includes reading."
            withAsterisk
            searchable
            data={[{ value: '*', label: 'Everything' }, ...scopes]}
            {...form.field('scopes')}
          />
          <NativeSelect label="Expires" data={LIFETIMES} {...form.text('days')} />
        </>
      )}
    </FormButton>
  );
}

function KeyActions({
  apiKey: { id, name, revoked_at, expires_at, suspended_at },
}: {
  apiKey: ApiKey;
}) {
  const guildId = useGuildId();
  const hasExpired = expires_at !== null && Date.parse(expires_at) <= now();
  const ended = revoked_at ? 'Revoked' : hasExpired && 'Expired';
  // Rotating can end this key while the dialog still shows the new one, so the dialog stays mounted.
  return (
    <RowActions>
      {suspended_at && !ended && (
        <ConfirmButton
          label="Take over"
          title={`Take over ${name}?`}
          button={SMALL}
          run={() => api.takeOverApiKey(guildId, id)}
          done="The key works again."
        >
          Its maker has left, or is no longer an administrator. The key will work again, under your
          rank. If they may still know its secret, rotate it instead.
        </ConfirmButton>
      )}
      <FormButton
        label="Rotate"
        title={`Rotate ${name}`}
        button={{ ...SMALL, display: ended ? 'none' : undefined }}
        initial={{ grace: '3600' }}
        submit={({ grace }) => api.rotateApiKey(guildId, id, { grace_seconds: Number(grace) })}
        receipt={({ key }) => <ShownOnce value={key} />}
      >
        {(form) => (
          <NativeSelect label="The old key stops working" data={GRACES} {...form.text('grace')} />
        )}
      </FormButton>
      {ended ? (
        <Status>{ended}</Status>
      ) : (
        <ConfirmButton
          label="Revoke"
          title={`Revoke ${name}?`}
          button={SMALL}
          danger
          run={() => api.revokeApiKey(guildId, id)}
          done="The key is revoked."
        >
          Whatever uses this key stops working at once.
        </ConfirmButton>
      )}
    </RowActions>
  );
}

export default function Keys() {
  const guildId = useGuildId();
  return (
    <>
      <PageHeader
        title="API keys"
        description={
          <>
            For this server&apos;s own programs.{' '}
            <Anchor inherit href="/docs">
              Read the API docs
            </Anchor>
          </>
        }
        actions={<NewKey />}
      />
      <PagedTable
        label="API keys"
        queryKey={[guildId]}
        fetch={(page) => api.listApiKeys(guildId, page)}
        empty={
          <Empty title="No keys yet">
            Give each program its own key, with only the scopes that it needs.
          </Empty>
        }
        columns={[
          {
            header: 'Key',
            cell: ({ name, hint, suspended_at }) => (
              <>
                {name} {suspended_at && <Status tone="warn">Suspended</Status>}
                <Text size="xs" c="dimmed" ff="monospace">
                  …{hint}
                </Text>
              </>
            ),
          },
          {
            header: 'Made by',
            wideOnly: true,
            cell: ({ maker_id }) =>
              maker_id ? <MemberLabel id={maker_id} /> : <Dim>The operator</Dim>,
          },
          {
            header: 'Scopes',
            wideOnly: true,
            cell: ({ scopes }) => (
              <Group gap={4}>
                {scopes.map((scope) => (
                  <Status key={scope}>{scope === '*' ? 'Everything' : scope}</Status>
                ))}
              </Group>
            ),
          },
          {
            header: 'Last used',
            wideOnly: true,
            cell: ({ last_used_at }) => <Time at={last_used_at} />,
          },
          { header: 'Expires', wideOnly: true, cell: ({ expires_at }) => <Time at={expires_at} /> },
          { cell: (key) => <KeyActions apiKey={key} /> },
        ]}
      />
    </>
  );
}
