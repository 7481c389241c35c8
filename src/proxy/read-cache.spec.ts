import { expect, test } from 'vitest';
import { EVERYTHING, ReadCache } from './read-cache.js';

const PATHS = ['/guilds/1', '/guilds/1/members/2', '/guilds/1/members/23', '/guilds/12'];

test.each([
  ['/guilds/1/members/2/roles/3', ['/guilds/1', '/guilds/1/members/23', '/guilds/12']],
  ['/guilds/1/members/@me', ['/guilds/12']],
  ['/guilds/1/roles/3', ['/guilds/12']],
  ['/channels/1/messages', PATHS],
  [EVERYTHING, []],
])('after a change to %s, keeps %j', (change, kept) => {
  const cache = new ReadCache();
  for (const path of PATHS) cache.expect(path)('{}');
  cache.changed(change);
  expect(PATHS.filter((path) => cache.get(path))).toEqual(kept);
});

test('never serves a reply that was on its way during a change', () => {
  const cache = new ReadCache();
  const keep = cache.expect('/guilds/1');
  cache.changed('/guilds/1');
  keep('{}');
  expect(cache.get('/guilds/1')).toBeUndefined();
});

test('does not revive a reply when its change is forgotten', () => {
  const cache = new ReadCache();
  cache.expect('/guilds/1')('{}');
  for (let id = 1; id <= 100_002; id += 1) cache.changed(`/guilds/${id}`);
  expect(cache.get('/guilds/1')).toBeUndefined();
});
