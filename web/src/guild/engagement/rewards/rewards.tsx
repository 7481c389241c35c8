import { Switch, TextInput } from '@mantine/core';
import {
  api,
  ConfirmButton,
  Empty,
  Facts,
  type Form,
  FormButton,
  formatCount,
  formatPoints,
  Loaded,
  MemberPicker,
  PagedTable,
  PageHeader,
  PageTabs,
  Panel,
  plural,
  Points,
  RoleLabel,
  RolePicker,
  Section,
  SMALL,
  Status,
  Time,
  useAction,
  useApi,
  useGuildId,
} from '../../../kit';
import { Bans } from './bans';

interface Gift {
  to: string | null;
  amount: string;
  reason: string;
}
const NO_GIFT: Gift = { to: null, amount: '', reason: '' };

function giftFields(form: Form<Gift>, amountLabel: string) {
  return (
    <>
      <TextInput label={amountLabel} inputMode="decimal" required {...form.text('amount')} />
      <TextInput label="Reason" required {...form.text('reason')} />
    </>
  );
}

function OpenCycle() {
  const guildId = useGuildId();
  const isAutomatic = useApi('getSettings', guildId, 'rewards').data?.automatic === true;
  const setAutomatic = useAction((automatic: boolean) =>
    api.updateSettings(guildId, 'rewards', { automatic }),
  );
  return (
    <Loaded query={useApi('getVoltageStatus', guildId)}>
      {({ cycle, total_voltage, estimated_pool, ends_at }) => (
        <Panel
          title={`Cycle ${cycle}`}
          description="Its pool is shared among the top members, in proportion to their voltage."
          actions={
            <ConfirmButton
              label="Pay out now"
              title={`End cycle ${cycle} now?`}
              run={() => api.createDistribution(guildId, { cycle })}
              done={({ winners, pool }) =>
                `${plural(winners.length, 'winner')} shared ${formatPoints(pool)} points.`
              }
            >
              The winners are paid about {formatPoints(estimated_pool)} points, and everyone&apos;s
              voltage starts again from zero. This cannot be undone.
            </ConfirmButton>
          }
        >
          <Facts
            facts={{
              Voltage: formatCount(total_voltage),
              'Pool so far': (
                <>
                  <Points amount={estimated_pool} /> points
                </>
              ),
              Ends: <Time at={ends_at} exact />,
            }}
          />
          <Switch
            label="Pay the winners when a cycle ends"
            checked={isAutomatic}
            onChange={(event) => setAutomatic.mutate(event.currentTarget.checked)}
          />
        </Panel>
      )}
    </Loaded>
  );
}

function Gifts() {
  const guildId = useGuildId();
  return (
    <Section
      title="Bursts"
      description="A burst pays everyone who holds a role, and can be reversed."
      actions={
        <>
          <FormButton
            label="Reward a member"
            button={{ variant: 'default' }}
            initial={NO_GIFT}
            submit={({ to, ...gift }) =>
              api.createSpotReward(guildId, { ...gift, user_id: to ?? '' })
            }
            done="The reward is paid."
          >
            {(form) => (
              <>
                <MemberPicker label="Member" required {...form.field('to')} />
                {giftFields(form, 'Points')}
              </>
            )}
          </FormButton>
          <FormButton
            label="New burst"
            submitLabel="Pay everyone"
            initial={NO_GIFT}
            submit={({ to, ...gift }) => api.createBurst(guildId, { ...gift, role_id: to ?? '' })}
            done={({ member_count }) => `${plural(member_count, 'member')} paid.`}
          >
            {(form) => (
              <>
                <RolePicker label="Role" required {...form.field('to')} />
                {giftFields(form, 'Points for each')}
              </>
            )}
          </FormButton>
        </>
      }
    >
      <PagedTable
        label="Bursts"
        queryKey={[guildId]}
        fetch={(page) => api.listBursts(guildId, page)}
        empty={<Empty title="No bursts yet">Thank a whole role at once.</Empty>}
        columns={[
          { header: 'When', wideOnly: true, cell: ({ created_at }) => <Time at={created_at} /> },
          { header: 'Role', cell: ({ role_id }) => <RoleLabel id={role_id} /> },
          { header: 'Reason', wideOnly: true, cell: ({ reason }) => reason },
          {
            header: 'Members',
            numeric: true,
            wideOnly: true,
            cell: ({ member_count }) => formatCount(member_count),
          },
          { header: 'Each', numeric: true, cell: ({ amount }) => <Points amount={amount} /> },
          {
            cell: ({ id, reversed_at, member_count, amount }) =>
              reversed_at ? (
                <Status>Reversed</Status>
              ) : (
                <ConfirmButton
                  label="Reverse"
                  title="Reverse this burst?"
                  button={SMALL}
                  danger
                  run={() => api.reverseBurst(guildId, id)}
                  done="The burst is reversed."
                >
                  {plural(member_count, 'member')} will each lose {formatPoints(amount)} points.
                  Whoever has spent them goes below zero.
                </ConfirmButton>
              ),
          },
        ]}
      />
    </Section>
  );
}

export default function Rewards() {
  return (
    <>
      <PageHeader title="Rewards and bans" description="Who is paid, and who may not earn." />
      <PageTabs
        tabs={{
          Rewards: (
            <>
              <OpenCycle />
              <Gifts />
            </>
          ),
          Bans: <Bans />,
        }}
      />
    </>
  );
}
