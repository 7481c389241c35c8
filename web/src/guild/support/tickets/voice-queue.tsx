import {
  ActionButton,
  api,
  ChannelPicker,
  ConfirmButton,
  Dim,
  FormButton,
  MemberLabel,
  PagedTable,
  PageHeader,
  SettingsLink,
  SMALL,
  Time,
  useGuildId,
} from '../../../kit';

const ANYWHERE: { channel_id: string | null } = { channel_id: null };

export default function VoiceQueue() {
  const guildId = useGuildId();
  const actions = (
    <>
      <SettingsLink module="voice_queue" />
      <ConfirmButton
        label="Clear"
        title="Empty the queue?"
        danger
        run={() => api.clearVoiceQueue(guildId)}
      >
        Everyone who is waiting loses their place.
      </ConfirmButton>
      <FormButton
        label="Call the next"
        initial={ANYWHERE}
        submit={({ channel_id }) =>
          api.callNextInVoiceQueue(guildId, { channel_id: channel_id ?? undefined })
        }
        done="Moved"
      >
        {(form) => (
          <ChannelPicker
            kind="voice"
            label="Move them to"
            placeholder="Your voice channel, or the support one"
            {...form.field('channel_id')}
          />
        )}
      </FormButton>
    </>
  );
  return (
    <>
      <PageHeader
        title="Voice queue"
        description="Members who are waiting in voice for the staff."
        actions={actions}
      />
      <PagedTable
        label="Voice queue"
        queryKey={[guildId]}
        fetch={(page) => api.listVoiceQueue(guildId, page)}
        refreshMs={5000}
        empty="Nobody is waiting"
        columns={[
          { header: 'Place', width: 60, cell: ({ position }) => position },
          { header: 'Member', cell: ({ user_id }) => <MemberLabel id={user_id} /> },
          { header: 'Topic', wideOnly: true, cell: ({ topic }) => topic ?? <Dim>None</Dim> },
          { header: 'Joined', wideOnly: true, cell: ({ joined_at }) => <Time at={joined_at} /> },
          {
            cell: ({ user_id }) => (
              <ActionButton {...SMALL} run={() => api.removeVoiceQueueEntry(guildId, user_id)}>
                Remove
              </ActionButton>
            ),
          },
        ]}
      />
    </>
  );
}
