import { randomInt } from 'node:crypto';
import type { Seed, Stage } from './stage.js';

interface Match {
  id: string;
  turn: number;
  to_move_id: string | null;
  moves: string[];
}

interface Veto {
  id: string;
  next: { captain_id: string; turn: number; options: string[] } | null;
}

const anyOf = (options: string[]): string | undefined => options[randomInt(options.length)];

async function play(stage: Stage, game: string, first: number, second: number): Promise<void> {
  const [challenger, opponent] = [stage.member(first), stage.member(second)];
  const body = { game, challenger_id: challenger, opponent_id: opponent };
  const path = `game-matches/${(await stage.api('POST', 'game-matches', body)).id}`;
  let match = await stage.api<Match>('POST', `${path}/acceptance`, { user_id: opponent });
  while (match.to_move_id) {
    const move = { user_id: match.to_move_id, turn: match.turn, move: anyOf(match.moves) };
    match = await stage.api<Match>('POST', `${path}/moves`, move);
  }
}

async function banMaps(stage: Stage): Promise<void> {
  let veto = await stage.api<Veto>('POST', 'vetoes', {
    kind: 'counterstrike_maps',
    best_of: 3,
    first_captain_id: stage.member(1),
    second_captain_id: stage.member(2),
  });
  while (veto.next) {
    const { captain_id: userId, turn, options } = veto.next;
    const choice = { user_id: userId, turn, choice: anyOf(options) };
    veto = await stage.api<Veto>('POST', `vetoes/${veto.id}/choices`, choice);
  }
}

export const seed: Seed = async (stage) => {
  // Small prizes, so that the luck of these matches does not decide the demo's week.
  await stage.api('PATCH', 'settings/games', { pair_daily_voltage: 50 });
  await play(stage, 'street_fight', 1, 2);
  await play(stage, 'street_fight', 3, 1);
  await play(stage, 'street_fight', 4, 5);
  await play(stage, 'tic_tac_toe', 2, 3);
  await play(stage, 'russian_roulette', 5, 6);
  await stage.api('PATCH', 'settings/games', { pair_daily_voltage: 10_000 });
  await banMaps(stage);
};
