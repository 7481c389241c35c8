import pg from 'pg';
import { DiscordSimulator } from '../dist/sandbox/discord/simulator.js';
import { Child, OPERATOR_KEY, until } from './support/child.js';
import { HttpConnection } from './support/connection.js';
import { atLeast, CALLERS, perSecond, rateOf } from './support/load.js';

const GUILDS = 20;
const MEMBERS = 200;

export async function run(server) {
  const discord = await DiscordSimulator.start();
  const guilds = Array.from({ length: GUILDS }, (_, index) => discord.addGuild(`Guild ${index}`));
  const people = guilds.map((guild) =>
    Array.from({ length: MEMBERS }, (_, index) => guild.addMember(`member${index}`).id),
  );
  const url = await server.ensureDatabase('ledger');
  const galvan = await Child.galvan(discord, url);
  const pool = new pg.Pool({ connectionString: url, max: CALLERS });
  const callers = await Promise.all(
    Array.from({ length: CALLERS }, () => HttpConnection.open(galvan.url)),
  );

  const post = async (caller, guild, path, body) => {
    const reply = await callers[caller].send(
      `/v1/guilds/${guilds[guild].id}/${path}`,
      OPERATOR_KEY,
      body,
    );
    if (reply.code) throw new Error(`${path}: ${reply.detail}`);
  };
  const credit = (caller, guild, turn) =>
    post(caller, guild, 'points/credits', { user_id: people[guild][turn % MEMBERS], amount: '1' });
  const pair = (turn) => [people[0][turn % MEMBERS], people[0][(turn + 97) % MEMBERS]];

  try {
    await until(
      'the members',
      async () =>
        (await pool.query('select from guilds where members_synced_at is not null')).rowCount ===
        GUILDS,
    );
    await post(0, 0, 'rewards/bursts', {
      role_id: guilds[0].id,
      amount: '100000',
      reason: 'Benchmark',
    });

    const floor = await rateOf((turn) =>
      pool.query({
        name: 'transfer',
        text: `select ledger_post($1, $2::bigint, $2::text, 'transfer', null, 'system', null, null, now(), '{wallet,wallet}', $3, '{-1,1}')`,
        values: [guilds[0].id, turn, pair(turn)],
      }),
    );
    const transfers = await rateOf((turn, caller) =>
      post(caller, 0, 'points/transfers', {
        from_user_id: pair(turn)[0],
        to_user_id: pair(turn)[1],
        amount: '0.01',
      }),
    );
    const spread = await rateOf((turn, caller) =>
      credit(caller, turn % GUILDS, Math.floor(turn / GUILDS)),
    );
    const single = await rateOf((turn, caller) => credit(caller, 0, turn));
    return [
      { what: 'SQL floor', figure: perSecond(floor) },
      { what: 'Transfers over REST', figure: perSecond(transfers) },
      atLeast('  against the floor', transfers / floor, 0.25),
      { what: `Credits over ${GUILDS} guilds`, figure: perSecond(spread) },
      atLeast('  within one guild, against that', single / spread, 0.8),
    ];
  } finally {
    for (const caller of callers) caller.close();
    await Promise.all([pool.end(), galvan.stop()]);
    await discord.stop();
  }
}
