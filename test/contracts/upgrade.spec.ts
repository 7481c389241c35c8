import { expect, onTestFinished, test } from 'vitest';
import { breaksBetween } from '../../scripts/reference/breaks.js';
import { RELEASE_SECRET, releases } from '../../scripts/releases/releases.js';
import { restore } from '../../src/cli/restore.js';
import { createDatabase } from '../harness/database.js';
import { World } from '../harness/world.js';

test.each(releases())(
  "$version's backup migrates, and every answer is what it was",
  async ({ backup, read }) => {
    const database = await createDatabase('template0');
    await restore(database.url, backup, RELEASE_SECRET);
    const world = new World({ database, secret: RELEASE_SECRET, env: { GALVAN_ROLES: 'api' } });
    onTestFinished(() => world.close());
    await world.open({ settled: false });

    const answers = Object.entries(read('answers.json'));
    for (const [path, answer] of answers)
      expect(await world.api.ok('GET', path), path).toMatchObject(answer);
    const [guild] = /\/v1\/guilds\/\d+/.exec(answers[0][0]);
    expect(await world.api.ok('GET', `${guild}/ledger/verification`)).toMatchObject({
      balanced: true,
    });
    const granted = await world.sql(
      'select holding from role_grants left join role_states using (guild_id, user_id, role_id)',
    );
    expect(granted.map(({ holding }) => holding)).toContain('given');
    expect(granted.filter(({ holding }) => holding === null)).toEqual([]);
    expect(world.takeErrors()).toEqual([]);
  },
);

test('a lost or narrowed command or setting counts as a break, and an addition does not', () => {
  const released = releases()[0].read('declarations.json');
  const changed = structuredClone(released);
  const command = (name) => changed.commands.find((one) => one.name === name);
  command('credit').options.push({ name: 'note', type: 3 });
  expect(breaksBetween(released, changed)).toEqual([]);

  command('credit').options.find(({ name }) => name === 'reason').required = true;
  command('ping').name = 'pong';
  changed.settings.find(({ module }) => module === 'voltage').properties.message_voltage.maximum =
    5;
  expect(breaksBetween(released, changed)).toEqual([
    '/credit reason has become required',
    '/ping is gone',
    'the setting voltage.message_voltage takes less than it did',
  ]);
});
