import { Group } from '@mantine/core';
import {
  ActorLabel,
  api,
  formatCount,
  formatDuration,
  formatPoints,
  humanize,
  Loading,
  PagedTable,
  PageHeader,
  Points,
  Section,
  Stat,
  Stats,
  Status,
  Time,
  useApi,
  useGuildId,
  useParam,
  UserAvatar,
} from '../../../kit';
import { AdjustPoints, ChangeXp, type MemberIds as Props } from './actions';

/** A measure whose module is off or above the tier shows as a dash. */
function figure<Data>(query: { data?: Data; error: unknown }, text: (data: Data) => string) {
  return query.error ? '–' : query.data && text(query.data);
}

function Measures({ guildId, userId }: Props) {
  const voltage = useApi('getMemberVoltage', guildId, userId);
  const level = useApi('getLevel', guildId, userId);
  const wallet = useApi('getWallet', guildId, userId);
  const voice = useApi('getMemberVoiceTime', guildId, userId, { period: 'all' });
  return (
    <Stats>
      <Stat
        label="Voltage"
        value={figure(voltage, (data) => formatCount(data.voltage))}
        hint={voltage.data?.rank ? `Place ${voltage.data.rank} this cycle` : 'Unranked this cycle'}
      />
      <Stat
        label="Level"
        value={figure(level, (data) => String(data.level))}
        hint={level.error ? 'Leveling is off' : figure(level, ({ xp }) => `${formatCount(xp)} XP`)}
      />
      <Stat
        label="Wallet"
        value={figure(wallet, ({ balance }) => formatPoints(balance))}
        hint={wallet.data?.restricted ? 'Cannot be spent now' : 'Points'}
      />
      <Stat
        label="Time in voice"
        value={figure(voice, (data) => formatDuration(data.voice_seconds))}
        hint="In all"
      />
    </Stats>
  );
}

function History({ guildId, userId }: Props) {
  return (
    <PagedTable
      label="Wallet history"
      queryKey={[guildId, userId]}
      fetch={(page) => api.listWalletTransactions(guildId, userId, page)}
      empty="No points have moved yet"
      columns={[
        { header: 'When', cell: ({ created_at }) => <Time at={created_at} /> },
        { header: 'What', cell: ({ kind, reason }) => reason ?? humanize(kind) },
        { header: 'By', wideOnly: true, cell: ({ actor }) => <ActorLabel actor={actor} /> },
        {
          header: 'Amount',
          numeric: true,
          cell: ({ amount }) => <Points amount={amount} signed />,
        },
        {
          header: 'Balance',
          numeric: true,
          wideOnly: true,
          cell: ({ balance_after }) => <Points amount={balance_after} />,
        },
      ]}
    />
  );
}

export default function Member() {
  const ids = { guildId: useGuildId(), userId: useParam('userId') };
  const { data: member, isPending } = useApi('getMember', ids.guildId, ids.userId);
  const name = member?.display_name ?? ids.userId;
  if (isPending) return <Loading />;

  // An import can bring a wallet for someone whom the bot has never seen.
  return (
    <>
      <PageHeader
        back="Members"
        actions={
          <>
            <ChangeXp {...ids} />
            <AdjustPoints {...ids} />
          </>
        }
        title={
          <Group gap="sm" component="span" wrap="nowrap">
            <UserAvatar id={ids.userId} name={name} avatar={member?.avatar} size={36} />
            {name}
          </Group>
        }
        description={
          <Group gap="xs" mt={6}>
            {member ? `${member.username} · ${ids.userId}` : 'Never seen in this server'}
            {member?.boosting && <Status tone="info">Boosting</Status>}
            {member?.left_at && <Status>Has left</Status>}
          </Group>
        }
      />
      <Measures {...ids} />
      <Section title="Wallet history">
        <History {...ids} />
      </Section>
    </>
  );
}
