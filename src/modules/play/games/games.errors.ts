import { defineRefusal } from '../../../platform/index.js';

export const alreadyPlaying = defineRefusal('already_playing', 'conflict', 'One match at a time');
export const notAPlayer = defineRefusal('not_a_player', 'unprocessable', 'Not your match');
export const outOfTurn = defineRefusal('out_of_turn', 'conflict', 'Not your turn');
export const matchMovedOn = defineRefusal('match_moved_on', 'conflict', 'The match has moved on');
export const illegalMove = defineRefusal('illegal_move', 'unprocessable', 'That move is not open');
