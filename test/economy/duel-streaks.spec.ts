import { expect, test } from 'vitest';
import { DAY, RetentionService, ScopesService } from '../../src/platform/index.js';
import { expectSettledBook, guildWith, times } from '../harness/economy.js';
import { useWorld } from '../harness/world.js';
import { UsedLimitsAndStreakWins } from '../../src/migrations/20261224212128-used-limits-and-streak-wins.js';

const world = useWorld();

const RIVALS = times(10, (index) => `rival${index}`);

/** The coin cannot be steered, so a lost duel is taken off the streak and fought again. */
async function beats(winner, loser, stake) {
  const { api, id: guildId } = winner.guild;
  const own = 'guild_id = $1 and user_id = $2';
  const key = [guildId, winner.id];
  const [before] = await world.sql(
    `select to_jsonb(s)::text as row from duel_streaks s where ${own}`,
    key,
  );
  for (;;) {
    const { id } = await api.ok('POST', 'duels', { challenger_id: winner.id, stake });
    const duel = await api.ok('POST', `duels/${id}/acceptance`, { user_id: loser.id });
    if (duel.winner_id === winner.id) return duel;
    await world.sql(`delete from duel_streaks where ${own}`, key);
    if (before)
      await world.sql(
        'insert into duel_streaks select * from jsonb_populate_record(null::duel_streaks, $1)',
        [before.row],
      );
  }
}

async function erase(person) {
  const { kept } = await person.guild.api.ok('DELETE', `privacy/members/${person.id}/data`);
  person.says('back again');
  await world.settle();
  return kept;
}

test('the tenth win at 100 against different opponents pays 950, though one of them is erased', async () => {
  const guild = await guildWith(world, '100000', ['alice', ...RIVALS]);
  const [alice, ...rivals] = guild.people;
  for (const rival of rivals.slice(1))
    expect((await beats(alice, rival, '100')).payout).toBe('190.00');
  expect(await erase(rivals[1])).toContainEqual(expect.objectContaining({ table: 'duel_streaks' }));
  const { id } = await guild.api.ok('POST', 'duels', { challenger_id: alice.id, stake: '0.01' });
  await guild.api.ok('POST', `duels/${id}/cancellation`, {});

  expect(await beats(alice, rivals[0], '100')).toMatchObject({
    payout: '950.00',
    bonus: '760.00',
    winner_streak: 10,
  });
  await expectSettledBook(world, guild);
});

test('an opponent who erases their data is still the same opponent', async () => {
  const guild = await guildWith(world, '100000');
  const { alice, bob, carol } = guild;
  await world.configure(guild, 'duels', { bonus_streak: 2, bonus_multiplier: 10 });
  await beats(alice, bob, '100');
  await erase(bob);
  await world.credit(bob, '100000');
  expect((await beats(alice, bob, '100')).bonus).toBe('0.00');

  await beats(alice, bob, '100');
  expect((await beats(alice, carol, '100')).bonus, 'no more than the two fees').toBe('20.00');
});

test('a streak of release 0.1.0 takes its wins from its duels, and none from before a loss', async () => {
  const guild = await guildWith(world, '100000');
  const { alice, bob, carol } = guild;
  await beats(alice, carol, '7');
  await beats(carol, alice, '1');
  await beats(alice, bob, '100');
  await beats(alice, carol, '0.01');
  const streaks = () =>
    world.sql('select recent_wins from duel_streaks where user_id = $1', [alice.id]);
  const recorded = await streaks();
  await world.sql('update duel_streaks set recent_wins = null where guild_id = $1', [guild.id]);
  // The duels that `beats` took off the streak.
  await world.sql('delete from duels where guild_id = $1 and winner_id <> challenger_id', [
    guild.id,
  ]);

  const statements = [];
  UsedLimitsAndStreakWins.prototype.up.call({ addSql: (text) => statements.push(text) });
  await world.sql(statements.at(-1));
  expect(await streaks()).toEqual(recorded);
  expect(recorded[0].recent_wins.map(({ stake }) => stake)).toEqual(['10000', '1']);
});

test('a streak forgets its opponents after 90 days without a win', async () => {
  const { alice, bob } = await guildWith(world, '100000');
  await beats(alice, bob, '1');
  const naming = () =>
    world.sql('select from duel_streaks where strpos(recent_wins::text, $1) > 0', [bob.id]);
  expect(await naming()).toHaveLength(1);
  await world.pass(91 * DAY);
  await world.get(RetentionService).prune(world.get(ScopesService).system());
  expect(await naming()).toHaveLength(0);
});

test('a stake above max_stake is refused, and one at it is taken', async () => {
  const guild = await guildWith(world, '100');
  const { alice, api } = guild;
  await world.configure(guild, 'duels', { max_stake: '20' });
  const stakes = (stake) => api.post('duels', { challenger_id: alice.id, stake });

  expect((await stakes('20.01')).body.code).toBe('stake_too_high');
  expect((await alice.runs('/duel challenge', { bet: '21' })).text).toContain(
    '20.00 points at most',
  );
  expect(await world.balance(alice)).toBe('100.00');
  expect((await stakes('20')).status).toBe(201);
});
