import { TextInput } from '@mantine/core';
import {
  api,
  ConfirmButton,
  Dim,
  formatCount,
  FormButton,
  Note,
  PagedTable,
  PageHeader,
  plural,
  Points,
  SettingsLink,
  SMALL,
  Status,
  Time,
  useApi,
  useGuildId,
} from '../../kit';

function ResetButton() {
  const guildId = useGuildId();
  return (
    <FormButton
      label="Reset all points"
      danger
      button={{ variant: 'default' }}
      initial={{ reason: '' }}
      submit={({ reason }) =>
        api.resetPoints(guildId, { confirm: true, reason: reason || undefined })
      }
      done={({ wallet_count }) => `Emptied ${plural(wallet_count, 'wallet')}`}
    >
      {(form) => (
        <>
          <Note tone="warn">
            Every wallet is emptied and open duels are called off. Open raffles keep their pots.
          </Note>
          <TextInput
            label="Reason"
            description="Members see it in their history."
            maxLength={200}
            {...form.text('reason')}
          />
        </>
      )}
    </FormButton>
  );
}

export default function Resets() {
  const guildId = useGuildId();
  const { data: schedule } = useApi('getResetSchedule', guildId);
  return (
    <>
      <PageHeader
        title="Resets"
        description="Start a new season with every wallet empty."
        actions={
          <>
            <SettingsLink module="economy" label="Schedule" />
            <ResetButton />
          </>
        }
      />
      {schedule && (
        <Note>
          {schedule.next_reset_at ? (
            <>
              Wallets are emptied every {plural(schedule.interval_months, 'month')}, next on{' '}
              <Time at={schedule.next_reset_at} exact />.
            </>
          ) : (
            'The automatic reset is off.'
          )}
        </Note>
      )}
      <PagedTable
        label="Resets"
        queryKey={[guildId]}
        fetch={(page) => api.listResets(guildId, page)}
        empty="The points have never been reset"
        columns={[
          { header: 'When', cell: ({ created_at }) => <Time at={created_at} /> },
          {
            header: 'Reason',
            wideOnly: true,
            cell: ({ reason }) => reason ?? <Dim>None given</Dim>,
          },
          {
            header: 'Wallets',
            numeric: true,
            wideOnly: true,
            cell: ({ wallet_count }) => formatCount(wallet_count),
          },
          { header: 'Taken', numeric: true, cell: ({ total }) => <Points amount={total} /> },
          {
            cell: ({ id, posting_id, reversed_at }) =>
              reversed_at ? (
                <Status>Undone</Status>
              ) : (
                posting_id && (
                  <ConfirmButton
                    label="Undo"
                    title="Undo this reset?"
                    button={SMALL}
                    run={() => api.reverseReset(guildId, id)}
                    done="The points are back"
                  >
                    Everyone gets back what it took, on top of what they have now.
                  </ConfirmButton>
                )
              ),
          },
        ]}
      />
    </>
  );
}
