import type { WebhookEndpoint } from '@galvan/sdk';
import { MultiSelect, TextInput } from '@mantine/core';
import { api, FormButton, ShownOnce, Status, useApi, useGuildId } from '../../../kit';

const DISABLED = { manual: 'Off', failing: 'Off: it kept failing', gone: 'Off: it answered 410' };

export function EndpointStatus({
  endpoint: { disabled_reason: reason, suspended },
}: {
  endpoint: WebhookEndpoint;
}) {
  if (suspended) return <Status tone="bad">Off: its maker is no administrator</Status>;
  if (!reason) return <Status tone="good">On</Status>;
  return <Status tone={reason === 'manual' ? 'plain' : 'bad'}>{DISABLED[reason]}</Status>;
}

/** Edits the endpoint, or makes one. */
export function EndpointButton({ endpoint }: { endpoint?: WebhookEndpoint }) {
  const guildId = useGuildId();
  const known = useApi('listModules').data?.data.flatMap(({ events }) => events) ?? [];
  const { url = '', description, event_types = ['*'] } = endpoint ?? {};
  const initial = { url, description: description ?? '', event_types };
  const types = [...new Set(['*', ...event_types, ...known.toSorted()])];

  async function save(values: typeof initial): Promise<string | undefined> {
    const body = { ...values, description: values.description || null };
    if (!endpoint) return (await api.createWebhookEndpoint(guildId, body)).secret;
    await api.updateWebhookEndpoint(guildId, endpoint.id, body);
    return undefined;
  }
  return (
    <FormButton
      label={endpoint ? 'Edit' : 'New endpoint'}
      submitLabel="Save"
      button={endpoint && { variant: 'default' }}
      initial={initial}
      submit={save}
      receipt={
        endpoint ? undefined : (secret) => <ShownOnce label="signing secret" value={secret ?? ''} />
      }
    >
      {(form) => (
        <>
          <TextInput
            label="Address"
            type="url"
            placeholder="https://"
            required
            data-autofocus
            {...form.text('url')}
          />
          <TextInput label="Description" {...form.text('description')} />
          <MultiSelect
            label="Events"
            searchable
            data={types.map((value) => ({ value, label: value === '*' ? 'Every event' : value }))}
            {...form.field('event_types')}
          />
        </>
      )}
    </FormButton>
  );
}
