import {
  type Card,
  card,
  escapeText,
  formatCount,
  linkButton,
  type Message,
  plural,
  row,
  SECOND,
  timeTag,
} from '../../../../platform/index.js';
import type { Bans, Library, Player, SteamProfile } from '../steam.client.js';
import { spellingsOf } from '../steam-id.js';

const COUNTER_STRIKE = 730;
const STATES = [
  'Offline',
  'Online',
  'Busy',
  'Away',
  'Snoozing',
  'Looking to trade',
  'Looking to play',
];
const COUNTRIES = new Intl.DisplayNames('en', { type: 'region' });
const UNANSWERED = 'Steam did not say';

type Facts = Readonly<Record<string, string | undefined>>;

function accountCard(
  { steamid, personaname, avatarfull }: Player,
  embed: Card,
  facts: Facts,
): Message {
  const ids = spellingsOf(steamid).map((id) => `\`${id}\``);
  const fields = Object.entries(facts).flatMap(([name, value]) =>
    value ? [{ name, value, inline: true }] : [],
  );
  return card(
    {
      ...embed,
      title: escapeText(personaname ?? steamid),
      thumbnail: avatarfull ? { url: avatarfull } : undefined,
      fields: [...fields, { name: 'Steam ids', value: ids.join('\n') }],
      footer: { text: 'From Steam' },
    },
    row(linkButton(`https://steamcommunity.com/profiles/${steamid}`, 'Steam profile')),
  );
}

function hours(minutes: number): string {
  return minutes < 60 ? plural(minutes, 'minute') : plural(Math.round(minutes / 60), 'hour');
}

function libraryFacts(library: Library | undefined): Facts {
  if (!library) return { Games: UNANSWERED };
  const { game_count: count, games } = library;
  if (count === undefined) return { Games: 'Private', 'Time played': 'Private' };

  const total = games.reduce((sum, game) => sum + game.playtime_forever, 0);
  // An owner can show their games and hide the time, which Steam then gives as 0 for each.
  if (total === 0)
    return { Games: formatCount(count), 'Time played': count > 0 ? 'Private, or none' : undefined };

  const counterStrike = games.find(({ appid }) => appid === COUNTER_STRIKE);
  const mostPlayed = games
    .filter(({ playtime_forever }) => playtime_forever > 0)
    .sort((a, b) => b.playtime_forever - a.playtime_forever)
    .slice(0, 3)
    .map(
      (game) => `${escapeText(game.name ?? `App ${game.appid}`)}: ${hours(game.playtime_forever)}`,
    );
  return {
    Games: formatCount(count),
    'Time played': hours(total),
    'Counter-Strike 2': counterStrike ? hours(counterStrike.playtime_forever) : 'Not listed',
    'Most played': mostPlayed.join('\n'),
  };
}

export function profileView({ player, isPrivate, level, library }: SteamProfile): Message {
  if (isPrivate) {
    const description =
      '🔒 This profile is private, so Steam shows no status, level or games. Its bans are public: see `/counterstrike banstatus`.';
    return accountCard(player, { description }, {});
  }
  const { gameextrainfo: playing, timecreated: created, loccountrycode: country } = player;
  return accountCard(
    player,
    {},
    {
      Status: playing ? `Playing ${escapeText(playing)}` : STATES[player.personastate ?? 0],
      Level: level ? String(level.player_level ?? 'Private') : UNANSWERED,
      Country: country && COUNTRIES.of(country),
      Joined: created ? timeTag(new Date(created * SECOND), 'D') : undefined,
      ...libraryFacts(library),
    },
  );
}

export function bansView(player: Player, bans: Bans): Message {
  const { NumberOfVACBans: vac, NumberOfGameBans: game, DaysSinceLastBan: days } = bans;
  const isTradeLimited = bans.EconomyBan !== 'none';
  const isClean = vac + game === 0 && !bans.CommunityBanned && !isTradeLimited;
  const verdict: Card = isClean
    ? { tone: 'success', description: 'No bans on record.' }
    : { tone: 'error', description: 'This account has a ban on record.' };
  const lastBan = days === 0 ? 'Today' : `${plural(days, 'day')} ago`;
  return accountCard(player, verdict, {
    'VAC bans': formatCount(vac),
    'Game bans': formatCount(game),
    'Last ban': vac + game > 0 ? lastBan : undefined,
    'Community ban': bans.CommunityBanned ? 'Yes' : 'No',
    'Trade ban': isTradeLimited ? `Yes (${escapeText(bans.EconomyBan)})` : 'No',
  });
}
