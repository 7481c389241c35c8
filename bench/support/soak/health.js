import { setTimeout as sleep } from 'node:timers/promises';
import { count, duration, largestFirst, percentile } from '../fleet/figures.js';
import { POOL_SIZE } from './deployment.js';
import { KEPT } from './faults.js';
import { noneOf, tally } from './rows.js';

const MOST_LINES_A_MINUTE = 300;
/** A process compiles code and fills its caches for this long. */
const WARM_UP_MS = 60_000;
const FEWEST_MEMORY_SAMPLES = 9;
const MOST_GROWTH_MB = { live: 10, resident: 40 };

/** What Galvan has yet to do before it has recovered. */
async function unfinished(deployment) {
  const { discord, all } = deployment;
  const left = [];
  for (const galvan of all)
    if (!(await galvan.answers('/readyz'))) left.push(`${galvan.name} is not ready`);

  const sessions = [...discord.gateway.sessions.values()].filter(({ socket }) => socket);
  if (sessions.length !== discord.shardCount) left.push('a shard is not connected');
  const checkpoints = await deployment.read('select session_id, sequence from shard_checkpoints');
  for (const { id, sequence, shardId } of sessions) {
    if (!checkpoints.some((row) => row.session_id === id && Number(row.sequence) === sequence))
      left.push(`shard ${shardId} is behind`);
  }
  // A sweep that waits for its next round is also `retrying`, with no attempt.
  const jobs = await deployment.read(`
    select job, state from outbox
    where state in ('ready', 'queued', 'running', 'parked')
      or (state = 'retrying' and attempts > 0)
      or (state = 'retrying' and guild_id <> 0 and due_at <= now() + interval '1 minute')
      or (state in ('scheduled', 'retrying') and due_at <= now())`);
  return [...left, ...jobs.map(({ job, state }) => `${job} is ${state}`)];
}

/** Waits until nothing has been left to do for three looks in a row. Returns what is still left. */
export async function settle(deployment, withinMs) {
  const endsAt = performance.now() + withinMs;
  for (let quietLooks = 0; quietLooks < 3; await sleep(500)) {
    const left = await unfinished(deployment);
    if (left.length > 0 && performance.now() > endsAt) return left;
    quietLooks = left.length > 0 ? 0 : quietLooks + 1;
  }
  return [];
}

function floodRow({ all }) {
  let worst = { name: 'none', lines: [] };
  for (const { name, log } of all) {
    let first = 0;
    for (const [last, { at }] of log.entries()) {
      while (log[first].at <= at - 60_000) first += 1;
      if (last - first >= worst.lines.length) worst = { name, lines: log.slice(first, last + 1) };
    }
  }
  const [[text, times]] = largestFirst(tally(worst.lines.map((line) => line.text.split(':')[0])));
  return {
    what: 'The most log lines of a process in a minute',
    figure: `${count(worst.lines.length)} (${worst.name}, ${times} × "${text}")`,
    target: String(MOST_LINES_A_MINUTE),
    isMet: worst.lines.length <= MOST_LINES_A_MINUTE,
  };
}

/** Compares the medians of the first and the last third of the process's life, once it is warm. */
function memoryRow({ name, memory }, isFullRun) {
  const what = `Memory of the ${name}`;
  const samples = memory.filter(({ at }) => at - memory[0].at >= WARM_UP_MS);
  if (samples.length < FEWEST_MEMORY_SAMPLES) {
    const figure = 'it did not live long enough to tell';
    return { what, figure, ...(isFullRun && { target: 'flat', isMet: false }) };
  }
  const third = Math.floor(samples.length / 3);
  const kinds = Object.entries(MOST_GROWTH_MB).map(([kind, most]) => {
    const [early, late] = [samples.slice(0, third), samples.slice(-third)].map((part) =>
      percentile(
        part.map((sample) => sample[kind] / 1e6),
        0.5,
      ),
    );
    return {
      text: `${kind} ${early.toFixed(0)} to ${late.toFixed(0)} MB`,
      isFlat: late - early <= most,
    };
  });
  const span = duration(samples.at(-1).at - samples[0].at);
  return {
    what,
    figure: `${kinds.map(({ text }) => text).join(', ')}, in ${span}`,
    target: `${MOST_GROWTH_MB.live} and ${MOST_GROWTH_MB.resident} MB more`,
    isMet: kinds.every(({ isFlat }) => isFlat),
  };
}

export async function healthRows(deployment, isFullRun) {
  const { all, processes, connections, discord } = deployment;
  const failed = await deployment.read(`select job from outbox where state = 'failed'`);
  const errors = all.flatMap(({ name, log }) =>
    log.filter(({ level }) => /error|fatal/.test(level)).map(({ text }) => `${name}: ${text}`),
  );
  const most = POOL_SIZE + 4;
  return [
    noneOf(
      'Jobs that failed for good',
      failed.map(({ job }) => job),
    ),
    noneOf('Errors logged', errors),
    noneOf(
      'Crashes, hangs and slow stops',
      all.flatMap(({ breakdowns }) => breakdowns),
    ),
    noneOf("Requests that break Discord's rules", discord.violations),
    {
      what: 'The most connections of a process',
      figure: `${connections.most} (${connections.holder}), in ${count(connections.samples)} samples`,
      target: String(most),
      isMet: connections.samples > 0 && connections.most <= most,
    },
    floodRow(deployment),
    ...KEPT.map((name) => memoryRow(processes[name], isFullRun)),
  ];
}
