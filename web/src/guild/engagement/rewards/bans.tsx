import { TextInput } from '@mantine/core';
import {
  api,
  Dim,
  Empty,
  FormButton,
  MemberLabel,
  MemberPicker,
  PagedTable,
  Section,
  SMALL,
  Status,
  Time,
  useGuildId,
} from '../../../kit';

const NO_BAN: { user_id: string | null; reason: string } = { user_id: null, reason: '' };

export function Bans() {
  const guildId = useGuildId();
  return (
    <Section
      title="Voltage bans"
      description="A banned member stays in the server, but earns no voltage and wins nothing."
      actions={
        <FormButton
          label="Ban a member"
          submitLabel="Ban"
          danger
          initial={NO_BAN}
          submit={({ user_id, reason }) =>
            api.placeVoltageBan(guildId, { user_id: user_id ?? '', reason })
          }
          done="The ban is in place."
        >
          {(form) => (
            <>
              <MemberPicker label="Member" required {...form.field('user_id')} />
              <TextInput label="Reason" required {...form.text('reason')} />
            </>
          )}
        </FormButton>
      }
    >
      <PagedTable
        label="Bans"
        queryKey={[guildId]}
        fetch={(page) => api.listVoltageBans(guildId, page)}
        empty={<Empty title="Nobody is banned">Everyone can earn.</Empty>}
        columns={[
          { header: 'Member', cell: ({ user_id }) => <MemberLabel id={user_id} /> },
          { header: 'Reason', cell: ({ reason }) => reason },
          {
            header: 'By',
            wideOnly: true,
            cell: ({ placed_by, automatic }) =>
              placed_by ? (
                <MemberLabel id={placed_by} />
              ) : (
                <Dim>{automatic ? 'The bot' : 'The API'}</Dim>
              ),
          },
          { header: 'When', wideOnly: true, cell: ({ placed_at }) => <Time at={placed_at} /> },
          {
            cell: ({ active, user_id }) =>
              active ? (
                <FormButton
                  label="Lift"
                  title="Lift this ban"
                  button={SMALL}
                  initial={{ reason: '' }}
                  submit={({ reason }) =>
                    api.liftVoltageBan(guildId, user_id, { reason: reason || undefined })
                  }
                  done="The ban is lifted."
                >
                  {(form) => <TextInput label="Reason" {...form.text('reason')} />}
                </FormButton>
              ) : (
                <Status>Lifted</Status>
              ),
          },
        ]}
      />
    </Section>
  );
}
