import { DiscordSimulator } from '../dist/sandbox/discord/simulator.js';
import { Child, OPERATOR_KEY, until } from './support/child.js';

const ROWS = 1_000_000;

export async function run(server) {
  const discord = await DiscordSimulator.start();
  const guild = discord.addGuild('Large');
  // In no order, as a leaderboard lists its members.
  const lines = Array.from(
    { length: ROWS },
    (_, row) => `${700000000000000001n + BigInt((row * 7919) % ROWS) * 4194311n},${ROWS - row}`,
  );
  const file = ['id,xp', ...lines].join('\n');
  const galvan = await Child.galvan(discord, await server.ensureDatabase('imports'));
  const call = (path, options) =>
    fetch(galvan.url + path, { ...options, headers: { authorization: `Bearer ${OPERATOR_KEY}` } });

  try {
    await until('the guild', async () => (await call(`/v1/guilds/${guild.id}`)).ok);
    const startedAt = performance.now();
    const { headers } = await call(`/v1/guilds/${guild.id}/imports?kind=xp`, {
      method: 'POST',
      body: file,
    });
    const report = await until('the import', async () => {
      await new Promise((resolve) => setTimeout(resolve, 250));
      const current = await (await call(headers.get('location'))).json();
      return !current.status.endsWith('ing') && current;
    });
    const seconds = (performance.now() - startedAt) / 1000;
    if (report.status !== 'applied' || report.changed !== ROWS)
      throw new Error(`The import went wrong: ${JSON.stringify(report)}`);

    const megabytes = galvan.peakMegabytes;
    return [
      {
        what: '1,000,000 rows of XP',
        figure: `${seconds.toFixed(1)} s`,
        target: 'under 60 s',
        isMet: seconds < 60,
      },
      {
        what: 'Peak memory',
        figure: `${megabytes} MB`,
        target: 'under 500 MB',
        isMet: megabytes < 500,
      },
    ];
  } finally {
    await galvan.stop();
    await discord.stop();
  }
}
