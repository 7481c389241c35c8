import pg from 'pg';
import { Child, OPERATOR_KEY, until } from './support/child.js';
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

async function enableLeveling({ url }, guilds) {
  const headers = { authorization: `Bearer ${OPERATOR_KEY}`, 'content-type': 'application/json' };
  for (const id of guilds.keys()) {
    const reply = await fetch(`${url}/v1/guilds/${id}/settings/leveling`, {
      method: 'PATCH',
      headers,
      body: '{"enabled":true}',
    });
    if (!(await reply.json()).enabled) throw new Error('Leveling was not switched on.');
  }
}

async function galvan(flood, databaseUrl, withLeveling) {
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
    if (withLeveling) await enableLeveling(child, flood.discord.guilds);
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
    if ((await sumOf('messages', 'daily_stats')) !== MESSAGES)
      throw new Error('Statistics missed messages.');
    if (withLeveling && (await sumOf('text_xp', 'member_xp')) < MESSAGES * 15)
      throw new Error('Not every message earned XP.');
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
    const own = await galvan(flood, await server.ensureDatabase('messages'), false);
    const full = await galvan(flood, await server.ensureDatabase('leveling'), true);

    const describe = ({ rate, megabytes }) =>
      `${Math.round(rate).toLocaleString('en-US')} messages/s in ${megabytes} MB`;
    const times = ({ rate }, least) => ({
      what: '  against the baseline',
      figure: `${(rate / baseline.rate).toFixed(1)} ×`,
      target: `${least} ×`,
      isMet: rate / baseline.rate >= least,
    });
    const memory = ({ megabytes }) => ({
      what: '  peak memory',
      figure: `${megabytes} MB`,
      target: 'under 400 MB',
      isMet: megabytes < 400,
    });
    const share = full.rate / floor.rate;
    return [
      { what: 'Socket floor', figure: describe(floor) },
      { what: 'Per-message baseline', figure: describe(baseline) },
      { what: 'Galvan with voltage and statistics', figure: describe(own) },
      times(own, 12),
      memory(own),
      { what: 'Galvan with leveling too', figure: describe(full) },
      times(full, 10),
      {
        what: '  against the floor',
        figure: `${Math.round(share * 100)}%`,
        target: '30%',
        isMet: share >= 0.3,
      },
      memory(full),
    ];
  } finally {
    await flood.discord.stop();
  }
}
