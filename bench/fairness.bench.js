import pg from 'pg';
import { DiscordSimulator } from '../dist/sandbox/discord/simulator.js';
import { Child, until } from './support/child.js';
import { call } from './support/load.js';

const QUEUED = 50_000;

export async function run(server) {
  const discord = await DiscordSimulator.start();
  const [busy, quiet] = [discord.addGuild('Busy').setUpWell(), discord.addGuild('Quiet')];
  const role = busy.addRole('Regular');
  const news = quiet.addChannel('news');
  const ids = Array.from({ length: QUEUED }, (_, index) => busy.addMember(`member${index}`).id);
  const url = await server.ensureDatabase('fairness');
  const galvan = await Child.galvan(discord, url);
  const db = new pg.Client(url);
  await db.connect();
  const queued = async () =>
    Number(
      (await db.query(`select count(*) from role_states where urgency is not null`)).rows[0].count,
    );

  try {
    await until(
      'the members',
      async () =>
        (await db.query('select from guilds where members_synced_at is not null')).rowCount === 2,
    );
    await db.query(
      'insert into member_xp (guild_id, user_id, text_xp) select $1, unnest($2::bigint[]), 100',
      [busy.id, ids],
    );
    await call(galvan, 'PATCH', `/v1/guilds/${busy.id}/settings/leveling`, {
      enabled: true,
      rewards: [{ level: 1, role_id: role.id }],
    });
    await until(
      'the role changes',
      async () =>
        (await db.query('select from level_syncs where finished_at is not null')).rowCount,
    );

    const startedAt = performance.now();
    await call(galvan, 'POST', `/v1/guilds/${quiet.id}/rewards/spots`, {
      user_id: quiet.owner.id,
      amount: '1',
      reason: 'Benchmark',
      channel_id: news.id,
    });
    await until('the announcement', () => quiet.botMessagesIn(news).length > 0);
    const seconds = (performance.now() - startedAt) / 1000;
    const what = `A quiet guild's announcement, behind ${(await queued()).toLocaleString('en-US')} role changes`;
    return [{ what, figure: `${seconds.toFixed(2)} s`, target: 'under 2 s', isMet: seconds < 2 }];
  } finally {
    await Promise.all([db.end(), galvan.stop()]);
    await discord.stop();
  }
}
