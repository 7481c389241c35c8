import {
  arg,
  button,
  card,
  defineComponent,
  formatCount,
  type Message,
  row,
  select,
  timeTag,
  userMention,
  userSelect,
  warning,
} from '../../../../platform/index.js';
import type { Match, MatchStatus } from '../games.entities.js';
import { type GameId, gameId, TITLES } from '../game-list.js';
import { playersOf, stateOf, turnOf } from '../match.js';
import { VIEWS } from './boards.js';

const access = 'member';
const args = { matchId: arg.id };

export const pickGame = defineComponent({
  name: 'games.pick',
  access,
  args: { opponentId: arg.text },
});
export const pickOpponent = defineComponent({
  name: 'games.versus',
  access,
  args: { game: gameId },
});
export const acceptMatch = defineComponent({ name: 'games.accept', access, args });
export const declineMatch = defineComponent({ name: 'games.decline', access, args });
export const forfeitMatch = defineComponent({ name: 'games.forfeit', access, args });
export const makeMove = defineComponent({
  name: 'games.move',
  access,
  args: { ...args, turn: arg.integer, move: arg.text },
});

const PITCHES: Record<GameId, string> = {
  street_fight: 'Read your opponent, build charge and land your signature move.',
  russian_roulette: 'Six chambers, one round, and one spin each.',
  tic_tac_toe: 'Three in a line.',
  speed_chess: 'Five moves to choose from, and five seconds to choose.',
  dice_duel: 'Trade d20 attacks until one of you drops.',
};

export function gamePicker(opponentId = ''): Message {
  const options = gameId.options.map((value) => ({
    value,
    label: TITLES[value],
    description: PITCHES[value],
  }));
  return card(
    { title: 'Games', description: 'What would you like to play?' },
    row(select(pickGame.id({ opponentId }), options, { placeholder: 'Pick a game' })),
  );
}

export function opponentPicker(game: GameId): Message {
  return card(
    { title: TITLES[game], description: 'Whom do you challenge?' },
    row(userSelect(pickOpponent.id({ game }), { placeholder: 'Pick an opponent' })),
  );
}

function challengeView({ id: matchId, game, challengerId, opponentId, dueAt }: Match): Message {
  const description = `${PITCHES[game]}\nThe challenge runs out ${timeTag(dueAt)}.`;
  return {
    content: `${userMention(opponentId)}, ${userMention(challengerId)} challenges you.`,
    mentions: { users: [opponentId] },
    ...card(
      { title: TITLES[game], description },
      row(
        button(acceptMatch.id({ matchId }), 'Accept', { style: 'success' }),
        button(declineMatch.id({ matchId }), 'Decline'),
      ),
    ),
  };
}

const BY_DEFAULT = { played: '', forfeit: ' by forfeit', timeout: ' on time' };

export function outcomeOf({ winnerId, ending, challengerId, opponentId }: Match): string {
  if (!winnerId) return `${userMention(challengerId)} and ${userMention(opponentId)} drew`;
  const loserId = winnerId === challengerId ? opponentId : challengerId;
  return `${userMention(winnerId)} beat ${userMention(loserId)}${BY_DEFAULT[ending ?? 'played']}`;
}

function resultLines(match: Match): string[] {
  const rr = (userId: string, change: number): string =>
    `${userMention(userId)} ${change < 0 ? '−' : '+'}${Math.abs(change)} RR`;
  const prize = match.voltage > 0 ? `, and earns **${formatCount(match.voltage)} voltage**` : '';
  return [
    `${match.winnerId ? '🏆' : '🤝'} ${outcomeOf(match)}${prize}.`,
    `${rr(match.challengerId, match.challengerRatingChange)} · ${rr(match.opponentId, match.opponentRatingChange)}`,
  ];
}

const UNPLAYED: Partial<Record<MatchStatus, string>> = {
  declined: 'was declined',
  cancelled: 'was called off',
  expired: 'was not accepted in time',
};

export async function matchView(match: Match): Promise<Message> {
  const { id: matchId, game, status, turn } = match;
  if (status === 'open') return challengeView(match);
  const [first, second] = playersOf(match);
  if (UNPLAYED[status]) {
    const between = `${userMention(match.challengerId)} and ${userMention(match.opponentId)}`;
    return warning(TITLES[game], `The match between ${between} ${UNPLAYED[status]}.`);
  }

  const board = await VIEWS[game].show(stateOf(match), [userMention(first), userMention(second)]);
  const due = turnOf(match);
  const closing = due
    ? [`${userMention(due.userId)} to move. Time runs out ${timeTag(match.dueAt)}.`]
    : resultLines(match);
  const rows = (due || board.keepsKeys ? board.keys : []).map((keys) =>
    row(
      ...keys.map(({ move, label, style }) =>
        button(makeMove.id({ matchId, turn, move }), label, {
          style,
          disabled: !due?.moves.includes(move),
        }),
      ),
    ),
  );
  if (due) rows.push(row(button(forfeitMatch.id({ matchId }), 'Forfeit', { style: 'danger' })));

  return {
    files: board.picture && [board.picture],
    ...card(
      {
        title: TITLES[game],
        tone: due ? 'brand' : 'success',
        description: [...board.lines, '', ...closing].join('\n'),
        image: board.picture && { url: `attachment://${board.picture.name}` },
        footer: due && { text: board.hint },
      },
      ...rows,
    ),
  };
}
