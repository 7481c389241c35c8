import pg from 'pg';
import { DiscordSimulator } from '../dist/sandbox/discord/simulator.js';
import { Child, until } from './support/child.js';
import { call } from './support/load.js';

const SIZES = [100_000, 1_000_000];

async function median(before, work) {
  const times = [];
  for (let turn = 0; turn < 21; turn += 1) {
    await before();
    const startedAt = performance.now();
    await work();
    times.push(performance.now() - startedAt);
  }
  return times.sort((a, b) => a - b)[10];
}

export async function run(server) {
  const discord = await DiscordSimulator.start();
  const guilds = SIZES.map((size) => ({ size, id: discord.addGuild(`Of ${size}`).id }));
  const url = await server.ensureDatabase('ranks');
  const galvan = await Child.galvan(discord, url);
  const db = new pg.Client(url);
  await db.connect();

  try {
    await until(
      'the guilds',
      async () => (await db.query('select from guilds')).rowCount === guilds.length,
    );
    for (const { id, size } of guilds) {
      await db.query(
        'insert into member_xp (guild_id, user_id, text_xp) select $1, n, 1 + n::bigint * 7919 % 100003 from generate_series(1, $2) n',
        [id, size],
      );
    }
    await db.query('analyze member_xp');
    // The first request counts, and has Galvan put the guild in order.
    const startedAt = performance.now();
    for (const { id } of guilds) await call(galvan, 'GET', `/v1/guilds/${id}/levels/5000`);
    const IN_ORDER =
      'select from xp_ladders where is_ready and not exists (select from xp_ladder_moves)';
    await until('the order', async () => (await db.query(IN_ORDER)).rowCount === guilds.length);
    const seconds = ((performance.now() - startedAt) / 1000).toFixed(0);
    await db.query('vacuum analyze');

    // Some members earn before each request, so that it has changes to take in.
    const earn = ({ id, size }) =>
      db.query(
        'update member_xp set text_xp = text_xp + 20 where guild_id = $1 and user_id = any ($2)',
        [id, Array.from({ length: 10 }, () => 1 + Math.floor(Math.random() * size))],
      );

    const measures = {
      "A member's rank": ({ id }) => `/v1/guilds/${id}/levels/5000`,
      "The leaderboard's last page": ({ id, size }) =>
        `/v1/guilds/${id}/levels?cursor=${Buffer.from(`position:${size - 20}`).toString('base64url')}`,
    };
    const results = [{ what: 'Putting both in order, once', figure: `${seconds} s` }];
    for (const [what, pathOf] of Object.entries(measures)) {
      const [small, large] = [
        await median(
          () => earn(guilds[0]),
          () => call(galvan, 'GET', pathOf(guilds[0])),
        ),
        await median(
          () => earn(guilds[1]),
          () => call(galvan, 'GET', pathOf(guilds[1])),
        ),
      ];
      const figure = `${small.toFixed(1)} ms at 100,000 members, ${large.toFixed(1)} ms at 1,000,000`;
      results.push({ what, figure, target: 'within 3 ×', isMet: large <= 3 * small });
    }
    return results;
  } finally {
    await Promise.all([db.end(), galvan.stop()]);
    await discord.stop();
  }
}
