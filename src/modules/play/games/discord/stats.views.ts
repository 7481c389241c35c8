import {
  card,
  formatCount,
  memberName,
  type Message,
  placeMark,
  plural,
  timeTag,
} from '../../../../platform/index.js';
import type { Match } from '../games.entities.js';
import { type GameId, rankedBy, TITLES } from '../game-list.js';
import type { Profile } from '../game-records.service.js';
import { outcomeOf } from './match.views.js';

function listCard(title: string, lines: string[]): Message {
  return card({ title, description: lines.join('\n') || 'Nobody has played yet. Try `/games`.' });
}

function tally({ wins, losses, draws }: Profile): string {
  return `${wins} won, ${losses} lost, ${draws} drawn`;
}

export function leaderboardView(game: GameId, profiles: readonly Profile[]): Message {
  const lines = profiles.map((profile) => {
    const score =
      rankedBy(game) === 'wins' ? plural(profile.wins, 'win') : `${formatCount(profile.rating)} RR`;
    return `${placeMark(profile.rank ?? 0)} ${memberName(profile)}: **${score}** (${tally(profile)})`;
  });
  return listCard(`${TITLES[game]} leaderboard`, lines);
}

export function historyView(game: GameId, matches: readonly Match[]): Message {
  return listCard(
    `${TITLES[game]} history`,
    matches.map((match) => `${outcomeOf(match)} · ${timeTag(match.closedAt ?? match.createdAt)}`),
  );
}

export function profileView(profile: Profile): Message {
  const { game, rank, wins, losses, draws, rating, bestRating, streak, bestStreak } = profile;
  const played = wins + losses + draws;
  const facts = {
    Rank: rank === null ? 'Unranked' : `#${rank}`,
    Rating: `${formatCount(rating)} RR (best ${formatCount(bestRating)})`,
    Record: tally(profile),
    'Win rate': played === 0 ? 'No matches' : `${Math.round((100 * wins) / played)}%`,
    Streak: `${streak} (best ${bestStreak})`,
    'Voltage earned': formatCount(profile.voltage),
  };
  return card({
    title: `${TITLES[game]} profile`,
    description: memberName(profile),
    fields: Object.entries(facts).map(([name, value]) => ({ name, value, inline: true })),
  });
}
