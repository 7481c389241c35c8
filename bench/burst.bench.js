import pg from 'pg';
import { DiscordSimulator } from '../dist/sandbox/discord/simulator.js';
import { Child, OPERATOR_KEY, until } from './support/child.js';

const MEMBERS = 50_000;

export async function run(server) {
  const discord = await DiscordSimulator.start();
  const guild = discord.addGuild('Large');
  const role = guild.addRole('Crew');
  for (let index = 0; index < MEMBERS; index += 1)
    guild.addMember(`member${index}`, { roles: [role] });

  const url = await server.ensureDatabase('burst');
  const galvan = await Child.galvan(discord, url);
  const db = new pg.Client(url);
  await db.connect();

  async function timed(what, path, body) {
    const startedAt = performance.now();
    const response = await fetch(`${galvan.url}/v1/guilds/${guild.id}/rewards/${path}`, {
      method: 'POST',
      headers: { authorization: `Bearer ${OPERATOR_KEY}`, 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });
    const burst = await response.json();
    const seconds = (performance.now() - startedAt) / 1000;
    if (burst.member_count !== MEMBERS)
      throw new Error(`The burst went wrong: ${JSON.stringify(burst)}`);
    return {
      id: burst.id,
      what,
      figure: `${seconds.toFixed(1)} s`,
      target: 'under 10 s',
      isMet: seconds < 10,
    };
  }

  try {
    await until(
      'the member list',
      async () =>
        (await db.query('select from guilds where members_synced_at is not null')).rowCount,
    );
    const paid = await timed('A burst to 50,000 members', 'bursts', {
      role_id: role.id,
      amount: '5',
      reason: 'Benchmark',
    });
    return [paid, await timed('Its reversal', `bursts/${paid.id}/reversal`, {})];
  } finally {
    await Promise.all([db.end(), galvan.stop()]);
    await discord.stop();
  }
}
