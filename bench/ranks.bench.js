import pg from 'pg';
import { DiscordSimulator } from '../dist/sandbox/discord/simulator.js';
import { Child, until } from './support/child.js';
import { call } from './support/load.js';

const SIZES = [100_000, 1_000_000];

async function median(work) {
  const times = [];
  for (let turn = 0; turn < 3; turn += 1) {
    const startedAt = performance.now();
    await work();
    times.push(performance.now() - startedAt);
  }
  return times.sort((a, b) => a - b)[1];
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
    await db.query('vacuum analyze member_xp');

    const measures = {
      "A member's rank": ({ id }) => `/v1/guilds/${id}/levels/5000`,
      "The leaderboard's last page": ({ id, size }) =>
        `/v1/guilds/${id}/levels?cursor=${Buffer.from(`position:${size - 20}`).toString('base64url')}`,
    };
    const results = [];
    for (const [what, pathOf] of Object.entries(measures)) {
      const [small, large] = [
        await median(() => call(galvan, 'GET', pathOf(guilds[0]))),
        await median(() => call(galvan, 'GET', pathOf(guilds[1]))),
      ];
      const figure = `${small.toFixed(0)} ms at 100,000 members, ${large.toFixed(0)} ms at 1,000,000`;
      results.push({ what, figure, target: 'within 3 ×', isMet: large <= 3 * small });
    }
    return results;
  } finally {
    await Promise.all([db.end(), galvan.stop()]);
    await discord.stop();
  }
}
