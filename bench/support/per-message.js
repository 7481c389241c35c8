// The per-message baseline: discord.js' Client, with a select and an upsert for each message.
import { Client, GatewayIntentBits } from 'discord.js';
import pg from 'pg';

const { DISCORD_TOKEN, DISCORD_API_URL, DATABASE_URL, MESSAGES } = process.env;
const pool = new pg.Pool({ connectionString: DATABASE_URL, max: 16 });
await pool.query(`
  create table scores (
    guild_id bigint, user_id bigint, voltage bigint, earned_at timestamptz,
    primary key (guild_id, user_id))`);

const client = new Client({
  intents: [GatewayIntentBits.Guilds, GatewayIntentBits.GuildMessages],
  rest: { api: DISCORD_API_URL },
  shards: 'auto',
});

let left = Number(MESSAGES);
client.on('messageCreate', async ({ guildId, author, createdAt }) => {
  const { rows } = await pool.query(
    'select earned_at from scores where guild_id = $1 and user_id = $2',
    [guildId, author.id],
  );
  if (!rows[0] || createdAt - rows[0].earned_at >= 5000) {
    await pool.query(
      `insert into scores values ($1, $2, 10, $3) on conflict (guild_id, user_id)
       do update set voltage = scores.voltage + 10, earned_at = $3`,
      [guildId, author.id, createdAt],
    );
  }
  if (--left === 0) console.log('done');
});
client.once('clientReady', () => console.log('ready'));
await client.login(DISCORD_TOKEN);
