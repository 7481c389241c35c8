import { Listener } from './support/chat.js';
import { Child } from './support/child.js';
import { commandsUnder } from './support/commands.js';
import { Flood } from './support/flood.js';

const WORKLOAD = { guilds: 1000, members: 100_000 };
const MESSAGES = 200_000;
const BASELINE_MESSAGES = 30_000;

async function measure(flood, child, count, isDone) {
  const send = flood.prepare(count);
  const startedAt = performance.now();
  send();
  await isDone();
  return { rate: count / ((performance.now() - startedAt) / 1000), megabytes: child.peakMegabytes };
}

async function reference(flood, script, count, env = {}) {
  const { token, apiUrl } = flood.discord;
  const child = new Child([`bench/support/${script}.js`], {
    DISCORD_TOKEN: token,
    DISCORD_API_URL: apiUrl,
    MESSAGES: count,
    ...env,
  });
  try {
    await child.prints(/ready/);
    return await measure(flood, child, count, () => child.prints(/done/));
  } finally {
    await child.stop();
    flood.reset();
  }
}

async function galvan(flood, databaseUrl, withEveryModule) {
  const listener = await Listener.start(flood, databaseUrl, withEveryModule);
  try {
    await listener.firstJobsDone();
    const peak = await measure(flood, listener.child, MESSAGES, () => listener.committed());
    await listener.check(MESSAGES, withEveryModule);
    if (!withEveryModule) return peak;

    const { messages, times } = await commandsUnder(flood, peak.rate / 2);
    await listener.committed();
    await listener.check(MESSAGES + messages, true);
    const percentile = (share) => Math.round(times[Math.ceil(times.length * share) - 1]);
    return { ...peak, median: percentile(0.5), p99: percentile(0.99) };
  } finally {
    await listener.stop();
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
      { what: 'Galvan with leveling and every other module', figure: describe(full) },
      times(full, 10),
      {
        what: '  against the floor',
        figure: `${Math.round(share * 100)}%`,
        target: '30%',
        isMet: share >= 0.3,
      },
      memory(full),
      {
        what: 'Slash commands under half that load',
        figure: `${full.median} ms at the median, ${full.p99} ms at p99`,
        target: '250 ms',
        isMet: full.p99 <= 250,
      },
    ];
  } finally {
    await flood.discord.stop();
  }
}
