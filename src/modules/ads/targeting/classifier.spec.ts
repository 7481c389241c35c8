import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { audienceOf, topicsOf } from './classifier.js';

const server = (description, roles = []) => ({ name: '', description, roles });

test('on descriptions that it was not tuned on, it scores as the manual says', () => {
  const servers = readFileSync('test/fixtures/server-descriptions.tsv', 'utf8')
    .split('\n')
    .filter((line) => line && !line.startsWith('#'))
    .map((line) => line.split('\t'));
  const score = { servers: servers.length, labels: 0, found: 0, right: 0 };
  for (const [topics, name, description = ''] of servers) {
    const labels = topics.split(',').filter(Boolean);
    const found = topicsOf({ name, description, roles: [] });
    score.labels += labels.length;
    score.found += found.length;
    score.right += found.filter((topic) => labels.includes(topic)).length;
  }
  expect(score).toEqual({ servers: 104, labels: 107, found: 77, right: 66 });
});

test.each([
  ['𝐌𝐈𝐍𝐄𝐂𝐑𝐀𝐅𝐓', [], ['gaming']],
  ['We love animals and the universe, and we are busy', [], []],
  ['The engine', [], []],
  ['', ['Minecraft'], []],
  ['', ['Minecraft', 'Valorant'], ['gaming']],
])('"%s" with the roles %j is about %j', (description, roles, topics) => {
  expect(topicsOf(server(description, roles))).toEqual(topics);
});

test("a member's roles add interests, devices and languages, and nothing else", () => {
  const roles = ['She/Her', '18+', 'Male', '🎮 PS5', 'Español', 'German', 'Guitar'];
  expect(audienceOf(server(''), 'en', roles)).toEqual({
    languages: ['en', 'es', 'de'],
    topics: ['music'],
    devices: ['console'],
  });
});
