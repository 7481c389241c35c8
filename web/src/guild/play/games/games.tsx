import type { GameMatch, GameProfile } from '@galvan/sdk';
import { Select } from '@mantine/core';
import {
  api,
  type Column,
  ConfirmButton,
  Dim,
  formatCount,
  MemberLabel,
  PagedTable,
  PageHeader,
  PageTabs,
  SettingsLink,
  SMALL,
  Time,
  useGuildId,
  useSearchParam,
} from '../../../kit';

type Game = GameMatch['game'];

const GAMES: { value: Game; label: string }[] = [
  { value: 'street_fight', label: 'Street Fight' },
  { value: 'speed_chess', label: 'Speed Chess' },
  { value: 'tic_tac_toe', label: 'Tic-Tac-Toe' },
  { value: 'dice_duel', label: 'Dice Duel' },
  { value: 'russian_roulette', label: 'Russian Roulette' },
];

const WITHOUT_WINNER: Partial<Record<GameMatch['status'], string>> = {
  finished: 'A draw',
  declined: 'Declined',
  cancelled: 'Called off',
  expired: 'Not accepted',
};
const ENDINGS = { played: 'Played out', forfeit: 'Forfeit', timeout: 'On time' };

function Winner({ match }: { match: GameMatch }) {
  const guildId = useGuildId();
  if (match.winner_id) return <MemberLabel id={match.winner_id} />;
  if (match.closed_at) return <Dim>{WITHOUT_WINNER[match.status]}</Dim>;
  return (
    <ConfirmButton
      label="Call off"
      title="Call off this match?"
      button={SMALL}
      run={() => api.cancelGameMatch(guildId, match.id)}
      done="Called off"
    >
      It ends with no result, and no rating changes.
    </ConfirmButton>
  );
}

function figure(
  header: string,
  key: 'rating' | 'wins' | 'losses' | 'draws' | 'streak' | 'best_streak' | 'voltage',
  wideOnly = true,
): Column<GameProfile> {
  return { header, numeric: true, wideOnly, cell: (profile) => formatCount(profile[key]) };
}

const BOARD: Column<GameProfile>[] = [
  { header: 'Place', width: 70, cell: ({ rank }) => rank },
  { header: 'Member', cell: ({ user_id }) => <MemberLabel id={user_id} /> },
  figure('Rating', 'rating', false),
  figure('Won', 'wins', false),
  figure('Lost', 'losses'),
  figure('Drawn', 'draws'),
  figure('Streak', 'streak'),
  figure('Best streak', 'best_streak'),
  figure('Voltage', 'voltage'),
];

const HISTORY: Column<GameMatch>[] = [
  { header: 'When', wideOnly: true, cell: ({ created_at }) => <Time at={created_at} /> },
  { header: 'Challenger', cell: ({ challenger_id }) => <MemberLabel id={challenger_id} /> },
  {
    header: 'Opponent',
    wideOnly: true,
    cell: ({ opponent_id }) => <MemberLabel id={opponent_id} />,
  },
  { header: 'Winner', cell: (match) => <Winner match={match} /> },
  { header: 'Ending', wideOnly: true, cell: ({ ending }) => ending && ENDINGS[ending] },
  { header: 'Voltage', numeric: true, wideOnly: true, cell: ({ voltage }) => formatCount(voltage) },
];

export default function Games() {
  const guildId = useGuildId();
  const [chosen, choose] = useSearchParam('game');
  const game = GAMES.find(({ value }) => value === chosen)?.value ?? 'street_fight';
  const leaderboard = (
    <PagedTable
      label="Leaderboard"
      queryKey={[guildId, game]}
      fetch={(page) => api.getGameLeaderboard(guildId, game, page)}
      empty="Nobody has played this yet"
      columns={BOARD}
    />
  );
  const history = (
    <PagedTable
      label="Matches"
      queryKey={[guildId, game]}
      fetch={(page) => api.listGameMatches(guildId, { ...page, game })}
      empty="No matches in the last 90 days"
      columns={HISTORY}
    />
  );
  return (
    <>
      <PageHeader
        title="Games"
        description="Members challenge each other with /games, and a win earns voltage."
        actions={
          <>
            <Select
              aria-label="Game"
              w={180}
              data={GAMES}
              value={game}
              onChange={choose}
              allowDeselect={false}
            />
            <SettingsLink module="games" />
          </>
        }
      />
      <PageTabs tabs={{ Leaderboard: leaderboard, History: history }} />
    </>
  );
}
