import { expect } from 'vitest';
import { DAY, RetentionService, ScopesService } from '../../src/platform/index.js';

/** A guild whose members each have these points. */
export async function guildWith(world, points, names = ['alice', 'bob', 'carol']) {
  const guild = await world.guild(names);
  guild.people = names.map((name) => guild[name]);
  await Promise.all(guild.people.map((person) => world.credit(person, points)));
  return guild;
}

export const balances = (world, people) =>
  Promise.all(people.map((person) => world.balance(person)));

/** The bot's latest message that has this text, as a channel shows it now. */
export async function posted(world, guild, text, channel = guild.general) {
  await world.settle();
  const shown = guild.botMessagesIn(channel).filter((message) => !message.isPrivate);
  const found = shown.findLast((message) => message.text.includes(text));
  expect(
    found,
    `"${text}" in:\n${shown.map((message) => message.text).join('\n--\n')}`,
  ).toBeDefined();
  return found;
}

export async function expectSettledBook(world, guild) {
  await world.settle();
  expect((await guild.api.ok('GET', 'ledger/verification')).balanced).toBe(true);
  const held = `select owner_id from ledger_accounts where guild_id = $1 and kind = 'escrow' and balance <> 0`;
  expect(await world.sql(held, [guild.id])).toEqual([]);
}

export async function eventsOf(world, guild, type) {
  const rows = await world.sql(
    'select data from events where guild_id = $1 and type = $2 order by id',
    [guild.id, type],
  );
  return rows.map(({ data }) => data);
}

/** The refusals' codes, and `ok` for each success, sorted. */
export async function outcomes(requests) {
  return (await Promise.all(requests))
    .map(({ status, body }) => (status < 300 ? 'ok' : body.code))
    .sort();
}

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** Lets 500 days pass, and sweeps. For a file's last test, which looks at what the others left. */
export async function sweepMuchLater(world) {
  await world.pass(DAY);
  await world.pass(500 * DAY);
  await world.get(RetentionService).prune(world.get(ScopesService).system());
}
