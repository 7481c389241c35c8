import { expect, test } from 'vitest';
import { parseAccount, spellingsOf } from './steam-id.js';

// Account 22203 is 0x56bb, and 2 × 11101 + 1.
const steamId = '76561197960287931';

test.each([
  steamId,
  ` ${steamId} `,
  'STEAM_0:1:11101',
  'steam_1:1:11101',
  '[U:1:22203]',
  'U:1:22203',
  '22203',
  'steam:1100001000056bb',
  `https://steamcommunity.com/profiles/${steamId}`,
  `<http://www.steamcommunity.com/profiles/${steamId}/games/?tab=all>`,
  'steamcommunity.com/profiles/[U:1:22203]',
  'https://steamcommunity.com/profiles/%5BU%3A1%3A22203%5D',
  'https://steamcommunity.com/tradeoffer/new/?partner=22203&token=abc',
  'https://s.team/p/hj-qq/ABCDEFGH',
  'https://steamcommunity.com/user/hj-qq',
])('%s is the same account', (typed) => {
  expect(parseAccount(typed)).toEqual({ steamId });
});

test.each([
  ['Amber_Fox', 'amber_fox'],
  ['https://steamcommunity.com/id/amber_fox/', 'amber_fox'],
  ['steamcommunity.com/id/12345', '12345'],
])('%s is a custom name', (typed, vanity) => {
  expect(parseAccount(typed)).toEqual({ vanity });
});

test.each([
  '',
  '0',
  'two words',
  '12345678901234567',
  '765611979602879310',
  'STEAM_0:2:1',
  '[U:1:4294967296]',
  '[g:1:4]',
  'https://steamcommunity.com/groups/arcade',
  `https://steamcommunity.com.example/profiles/${steamId}`,
  'https://s.team/p/',
  'https://s.team/p/aeiou',
  '//',
])('"%s" is no account', (typed) => {
  expect(parseAccount(typed)).toBeUndefined();
});

test('an id is spelled in its three ways', () => {
  expect(spellingsOf(steamId)).toEqual([steamId, 'STEAM_1:1:11101', '[U:1:22203]']);
});
