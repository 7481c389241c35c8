import type { ChannelLock, LockdownReport } from '@galvan/sdk';
import { Stack } from '@mantine/core';
import {
  ActionButton,
  api,
  ChannelLabel,
  ChannelPicker,
  ConfirmButton,
  FormButton,
  Note,
  PagedTable,
  Section,
  SMALL,
  useGuildId,
} from '../../../kit';

const INITIAL: { channel_id: string | null } = { channel_id: null };

function stillOpen(permissions: string[]) {
  return `Members can still use: ${permissions.join(', ')}. Give that to the bot's role and lock again.`;
}

function lockReceipt({ left_open = [] }: ChannelLock) {
  return left_open.length > 0 ? (
    <Note tone="warn">{stillOpen(left_open)}</Note>
  ) : (
    <Note tone="good">Channel locked</Note>
  );
}

function report({ channel_ids, failures, partly_open }: LockdownReport) {
  return (
    <Stack gap="xs">
      <Note tone="good">Channels done: {channel_ids.length}</Note>
      {failures.map(({ channel_id, detail }) => (
        <Note key={channel_id} tone="warn">
          <ChannelLabel id={channel_id} />: {detail}
        </Note>
      ))}
      {partly_open.map(({ channel_id, left_open }) => (
        <Note key={channel_id} tone="warn">
          <ChannelLabel id={channel_id} />: {stillOpen(left_open)}
        </Note>
      ))}
    </Stack>
  );
}

export function Locks() {
  const guildId = useGuildId();
  const actions = (
    <>
      <FormButton
        label="Lock a channel"
        button={{ variant: 'default' }}
        initial={INITIAL}
        submit={({ channel_id }) => api.lockChannel(guildId, channel_id ?? '0', {})}
        receipt={lockReceipt}
      >
        {(form) => (
          <ChannelPicker kind="any" label="Channel" required {...form.field('channel_id')} />
        )}
      </FormButton>
      <ConfirmButton
        label="Lock down"
        title="Start a lockdown?"
        danger
        run={() => api.activateLockdown(guildId, {})}
        receipt={report}
      >
        Members can no longer write in the lockdown channels.
      </ConfirmButton>
      <ConfirmButton
        label="End the lockdown"
        title="End the lockdown?"
        run={() => api.removeLockdown(guildId)}
        receipt={report}
      >
        Channels that were also locked one by one stay locked.
      </ConfirmButton>
    </>
  );

  return (
    <Section title="Locked channels" actions={actions}>
      <PagedTable
        label="Locked channels"
        queryKey={[guildId]}
        fetch={(page) => api.listChannelLocks(guildId, page)}
        empty="No channel is locked"
        columns={[
          { header: 'Channel', cell: ({ channel_id }) => <ChannelLabel id={channel_id} /> },
          {
            header: 'Held by',
            cell: ({ manual, lockdown }) =>
              manual ? `A moderator${lockdown ? ' and the lockdown' : ''}` : 'The lockdown',
          },
          {
            cell: ({ channel_id, manual }) =>
              manual && (
                <ActionButton
                  {...SMALL}
                  run={() => api.unlockChannel(guildId, channel_id)}
                  done="Channel unlocked"
                >
                  Unlock
                </ActionButton>
              ),
          },
        ]}
      />
    </Section>
  );
}
