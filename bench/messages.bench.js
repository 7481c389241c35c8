import pg from 'pg';
import { Child, until } from './support/child.js';
import { Flood } from './support/flood.js';

const WORKLOAD = { guilds: 1000, members: 100_000 };
const MESSAGES = 200_000;
const BASELINE_MESSAGES = 30_000;

async function measure(flood, child, count, isDone) {
  try {
    const send = flood.prepare(count);
    const startedAt = performance.now();
    send();
    await isDone();
    return {
      rate: count / ((performance.now() - startedAt) / 1000),
      megabytes: child.peakMegabytes,
    };
  } finally {
    await child.stop();
    flood.reset();
  }
}

async function reference(flood, script, count, env = {}) {
  const { token, apiUrl } = flood.discord;
  const child = new Child([`bench/support/${script}.js`], {
    DISCORD_TOKEN: token,
    DISCORD_API_URL: apiUrl,
    MESSAGES: count,
    ...env,
  });
  await child.prints(/ready/);
  return measure(flood, child, count, () => child.prints(/done/));
}

async function galvan(flood, databaseUrl) {
  const child = await Child.galvan(flood.discord, databaseUrl);
  const db = new pg.Client(databaseUrl);
  await db.connect();
  const sumOf = async (column, table) =>
    Number((await db.query(`select sum(${column}) from ${table}`)).rows[0].sum);
  const isCommitted = async () =>
    flood.sessions.length === flood.discord.shardCount &&
    (await sumOf('sequence', 'shard_checkpoints')) ===
      flood.sessions.reduce((sum, { sequence }) => sum + sequence, 0);

  try {
    await until('the guilds', isCommitted);
    await until(
      'their first jobs',
      async () => (await sumOf(`(state <> 'scheduled')::integer`, 'outbox')) === 0,
    );
    const result = await measure(flood, child, MESSAGES, () =>
      until('the last commit', isCommitted),
    );
    const voltage = await sumOf('voltage', 'voltage_scores');
    if (voltage !== MESSAGES * 10)
      throw new Error(`${MESSAGES} messages earned ${voltage} voltage.`);
    return result;
  } finally {
    await db.end();
  }
}

export async function run(server) {
  const flood = await Flood.open(WORKLOAD);
  try {
    const floor = await reference(flood, 'socket-floor', MESSAGES);
    const baseline = await reference(flood, 'per-message', BASELINE_MESSAGES, {
      DATABASE_URL: await server.ensureDatabase('baseline'),
    });
    const own = await galvan(flood, await server.ensureDatabase('messages'));

    const describe = ({ rate, megabytes }) =>
      `${Math.round(rate).toLocaleString('en-US')} messages/s in ${megabytes} MB`;
    const ratio = own.rate / baseline.rate;
    return [
      { what: 'Socket floor', figure: describe(floor) },
      { what: 'Per-message baseline', figure: describe(baseline) },
      { what: 'Galvan, committed', figure: describe(own) },
      { what: 'Against the floor', figure: `${Math.round((own.rate / floor.rate) * 100)}%` },
      {
        what: 'Against the baseline',
        figure: `${ratio.toFixed(1)} ×`,
        target: '12 ×',
        isMet: ratio >= 12,
      },
      {
        what: 'Peak memory',
        figure: `${own.megabytes} MB`,
        target: 'under 400 MB',
        isMet: own.megabytes < 400,
      },
    ];
  } finally {
    await flood.discord.stop();
  }
}
