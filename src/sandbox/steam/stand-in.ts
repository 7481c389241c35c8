import { json, StandInServer } from '../stand-in/server.js';

export const STEAM_KEY = 'steam-key';

const GAMES = [
  { appid: 730, name: 'Counter-Strike 2', playtime_forever: 74_070, isFree: true },
  { appid: 9_000_001, name: 'Turnip Tycoon', playtime_forever: 2400, isFree: false },
  { appid: 9_000_002, name: 'Ferry Simulator', playtime_forever: 0, isFree: false },
];

/** Made-up accounts, by what each hides. */
const ACCOUNTS = [
  { steamid: '76561202255233023', vanity: 'amber_fox', hides: 'nothing', vacBans: 0 },
  { steamid: '76561202255233022', vanity: 'dusk_lynx', hides: 'profile', vacBans: 2 },
  { steamid: '76561202255233021', vanity: 'fern_hare', hides: 'games', vacBans: 0 },
  { steamid: '76561202255233020', vanity: 'glass_newt', hides: 'time', vacBans: 0 },
] as const;
type Account = (typeof ACCOUNTS)[number];

function summaryOf({ steamid, vanity, hides }: Account): object {
  const open = {
    personastate: 1,
    communityvisibilitystate: 3,
    timecreated: 1_400_000_000,
    loccountrycode: 'NZ',
  };
  return {
    steamid,
    personaname: vanity,
    profileurl: `https://steamcommunity.com/id/${vanity}/`,
    ...(hides === 'profile' ? { personastate: 0, communityvisibilitystate: 1 } : open),
  };
}

function bansOf({ steamid, vacBans }: Account): object {
  return {
    SteamId: steamid,
    VACBanned: vacBans > 0,
    NumberOfVACBans: vacBans,
    NumberOfGameBans: 0,
    DaysSinceLastBan: vacBans > 0 ? 412 : 0,
    CommunityBanned: false,
    EconomyBan: vacBans > 0 ? 'probation' : 'none',
  };
}

function libraryOf(account: Account | undefined, query: URLSearchParams): object {
  if (!account || account.hides === 'profile' || account.hides === 'games') return {};
  const asks = (name: string) => ['true', '1'].includes(query.get(name) ?? '');
  const games = GAMES.filter(({ isFree }) => !isFree || asks('include_played_free_games')).map(
    ({ appid, name, playtime_forever }) => ({
      appid,
      ...(asks('include_appinfo') && { name }),
      playtime_forever: account.hides === 'time' ? 0 : playtime_forever,
    }),
  );
  return { game_count: games.length, games };
}

/** With `findsAnything`, an unknown custom URL leads to the first account. */
export function steamStandIn({ findsAnything = false }): StandInServer {
  const server = new StandInServer();
  const on = (path: string, answer: (query: URLSearchParams) => object) =>
    server.on(`GET ${path}`, ({ url: { searchParams } }) =>
      searchParams.get('key') === STEAM_KEY
        ? json(200, answer(searchParams))
        : { status: 403, headers: { 'content-type': 'text/html' }, body: '<html>Forbidden</html>' },
    );
  const withIds = (ids: string | null) =>
    ACCOUNTS.filter(({ steamid }) => ids?.split(',').includes(steamid));

  on('/ISteamUser/ResolveVanityURL/v1', (query) => {
    const named = ACCOUNTS.find(({ vanity }) => vanity === query.get('vanityurl'));
    const account = named ?? (findsAnything ? ACCOUNTS[0] : undefined);
    return {
      response: account
        ? { success: 1, steamid: account.steamid }
        : { success: 42, message: 'No match' },
    };
  });
  on('/ISteamUser/GetPlayerSummaries/v2', (query) => ({
    response: { players: withIds(query.get('steamids')).map(summaryOf) },
  }));
  on('/ISteamUser/GetPlayerBans/v1', (query) => ({
    players: withIds(query.get('steamids')).map(bansOf),
  }));
  on('/IPlayerService/GetOwnedGames/v1', (query) => ({
    response: libraryOf(withIds(query.get('steamid'))[0], query),
  }));
  on('/IPlayerService/GetSteamLevel/v1', (query) => {
    const [account] = withIds(query.get('steamid'));
    return { response: account && account.hides !== 'profile' ? { player_level: 37 } : {} };
  });
  return server;
}
