import { expect, test } from 'vitest';
import { useWorld } from '../harness/world.js';

const world = useWorld();

async function lastMessage(guild) {
  await world.settle();
  return guild.botMessagesIn(guild.general).at(-1);
}

/** The message as a slow client still shows it. */
const frozen = (message) => Object.assign(Object.create(message), { rows: message.rows });

async function chooseToTheEnd(guild, board) {
  for (let menu; (menu = board.controls.find(({ options }) => options));) {
    const captain = guild.members.get(/<@(\d+)>, /.exec(board.text)[1]);
    await captain.picks(board, menu.options[0].value);
    await world.settle();
  }
  expect(board.text).toContain('Done');
  return (await guild.api.ok('GET', 'vetoes')).data[0];
}

async function openVeto(guild, line, options = {}) {
  await guild.carol.runs(line, { captain1: guild.alice, captain2: guild.bob, ...options });
  return lastMessage(guild);
}

test('only the captain whose turn it is bans, once, and a best of 3 gets its maps and sides', async () => {
  const guild = await world.guild();
  const { alice, bob, carol } = guild;
  const board = await openVeto(guild, '/counterstrike mapban', { format: '3' });
  const stale = frozen(board);
  for (const person of [bob, carol])
    expect((await person.picks(board, 'Nuke')).text).toContain('Only the captain');
  expect((await carol.presses(board, 'Call off')).text).toContain('Only a captain');
  await Promise.all([alice.picks(board, 'Nuke'), alice.picks(board, 'Nuke')]);
  expect((await bob.picks(stale, 'Mirage')).text).toContain('made already');

  const { maps } = await chooseToTheEnd(guild, board);
  expect(maps).toEqual([
    { map: 'Anubis', picked_by_id: alice.id, side_chosen_by_id: bob.id, side: 'CT' },
    { map: 'Cache', picked_by_id: bob.id, side_chosen_by_id: alice.id, side: 'CT' },
    { map: 'Mirage', picked_by_id: null, side_chosen_by_id: alice.id, side: 'CT' },
  ]);
  expect(board.text).toContain(`**Mirage**: <@${alice.id}> starts on CT`);
});

test("Valorant bans from the server's own pool, and drafts from all 29 agents", async () => {
  const guild = await world.guild();
  expect(
    (await chooseToTheEnd(guild, await openVeto(guild, '/valorant mapban', { format: '5' }))).maps,
  ).toHaveLength(5);
  await world.configure(guild, 'vetoes', { valorant_maps: ['Bind', '*Pearl*'] });
  const tooFew = await guild.carol.runs('/valorant mapban', {
    captain1: guild.alice,
    captain2: guild.bob,
    format: '3',
  });
  expect(tooFew.text).toContain('needs 3 names');
  const { maps } = await chooseToTheEnd(guild, await openVeto(guild, '/valorant mapban'));
  expect(maps).toMatchObject([{ map: '*Pearl*', side: 'Attack' }]);

  const board = await openVeto(guild, '/valorant draft', { bans: 1 });
  expect(board.controls.flatMap(({ options = [] }) => options)).toHaveLength(29);
  await chooseToTheEnd(guild, board);
  expect(board.text).toContain('Picked: **Brimstone, Clove, Deadlock, Gekko, Iso**\nBanned: Astra');
});

test('players are drafted from a list or from voice, and an idle draft closes', async () => {
  const guild = await world.guild(['alice', 'bob', 'carol', 'dave']);
  const players = `Eve, <@${guild.carol.id}>, <@${guild.bob.id}>, Mary Ann`;
  const board = await openVeto(guild, '/counterstrike draft', { players });
  await chooseToTheEnd(guild, board);
  expect(board.text).toMatch(/Eve, Mary Ann[^]*\*\*carol/);

  const room = guild.addChannel('Scrim', { type: 2 });
  for (const name of ['alice', 'bob', 'carol', 'dave']) guild[name].joinsVoice(room);
  await world.settle();
  const idle = await openVeto(guild, '/counterstrike draft');
  expect(idle.controls[0].options.map(({ label }) => label).toSorted()).toEqual(['carol', 'dave']);
  await world.pass(15 * 60_000);
  expect([idle.text, idle.controls]).toEqual([expect.stringContaining('Nobody chose'), []]);
});

test('a veto goes on after a restart, and the downtime costs nobody their turn', async () => {
  const guild = await world.guild();
  const veto = await openVeto(guild, '/counterstrike mapban');
  await world.stop();
  world.clock.advance(5 * 60_000);
  await world.start();
  expect((await chooseToTheEnd(guild, veto)).maps).toMatchObject([{ map: 'Nuke' }]);
});
