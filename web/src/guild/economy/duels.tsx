import type { Duel } from '@galvan/sdk';
import {
  api,
  ConfirmButton,
  Dim,
  formatCount,
  MemberLabel,
  PagedTable,
  PageHeader,
  PageTabs,
  Points,
  SettingsLink,
  SMALL,
  State,
  Time,
  useGuildId,
} from '../../kit';

function Outcome({ duel }: { duel: Duel }) {
  const guildId = useGuildId();
  if (duel.winner_id) return <MemberLabel id={duel.winner_id} />;
  if (duel.status !== 'open') return <State status={duel.status} />;
  return (
    <ConfirmButton
      label="Call off"
      title="Call off this challenge?"
      button={SMALL}
      run={() => api.cancelDuel(guildId, duel.id)}
      done="Refunded"
    >
      The challenger gets their stake back.
    </ConfirmButton>
  );
}

export default function Duels() {
  const guildId = useGuildId();
  const recent = (
    <PagedTable
      label="Duels"
      queryKey={[guildId]}
      fetch={(page) => api.listDuels(guildId, page)}
      empty="No duels in the last 90 days"
      columns={[
        { header: 'When', wideOnly: true, cell: ({ created_at }) => <Time at={created_at} /> },
        { header: 'Challenger', cell: ({ challenger_id }) => <MemberLabel id={challenger_id} /> },
        {
          header: 'Opponent',
          wideOnly: true,
          cell: ({ opponent_id }) =>
            opponent_id ? <MemberLabel id={opponent_id} /> : <Dim>Anyone</Dim>,
        },
        { header: 'Winner', cell: (duel) => <Outcome duel={duel} /> },
        {
          header: 'Stake',
          numeric: true,
          wideOnly: true,
          cell: ({ stake }) => <Points amount={stake} />,
        },
        {
          header: 'Payout',
          numeric: true,
          wideOnly: true,
          cell: ({ payout }) => payout && <Points amount={payout} />,
        },
      ]}
    />
  );
  const streaks = (
    <PagedTable
      label="Streaks"
      queryKey={[guildId]}
      fetch={(page) => api.listDuelStreaks(guildId, page)}
      empty="Nobody is on a streak"
      columns={[
        { header: 'Place', width: 70, cell: ({ rank }) => rank },
        { header: 'Member', cell: ({ user_id }) => <MemberLabel id={user_id} /> },
        { header: 'Streak', numeric: true, cell: ({ streak }) => streak },
        { header: 'Best', numeric: true, wideOnly: true, cell: ({ best_streak }) => best_streak },
        { header: 'Won', numeric: true, wideOnly: true, cell: ({ wins }) => formatCount(wins) },
        {
          header: 'Lost',
          numeric: true,
          wideOnly: true,
          cell: ({ losses }) => formatCount(losses),
        },
      ]}
    />
  );
  return (
    <>
      <PageHeader
        title="Duels"
        description="Two members stake the same points on the toss of a coin."
        actions={<SettingsLink module="duels" />}
      />
      <PageTabs tabs={{ Recent: recent, Streaks: streaks }} />
    </>
  );
}
