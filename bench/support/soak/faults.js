import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import pg from 'pg';
import { progress } from '../fleet/figures.js';
import { seededRandom } from '../fleet/random.js';
import { USER } from './deployment.js';

const POST = 'POST /channels/:channel/messages';
const GIVE_ROLE = 'PUT /guilds/:guild/members/:user/roles/:role';
/** One process of each role. None is ended in the second half, so that its memory can be judged. */
export const KEPT = ['proxy', 'api', 'gateway', 'worker'];

function ending(name, signal) {
  return {
    name: `${signal} of ${name}`,
    part: name,
    endsKept: KEPT.includes(name),
    async cause({ processes }) {
      await processes[name].listens();
      await processes[name].end(signal);
    },
  };
}

function databaseRestart(mode) {
  return {
    name: `a restart of PostgreSQL (${mode})`,
    part: 'database',
    async cause({ server }, ms) {
      const stop = ['stop', '--wait', `--mode=${mode}`, '-D', server.cluster];
      const { ok, error } = await server.run('pg_ctl', stop);
      if (!ok) throw new Error(`PostgreSQL did not stop: ${error}`);
      await sleep(ms / 2);
      await server.launch();
    },
  };
}

/** A neighbour takes every free connection, and then the places of half of Galvan's. */
async function fillConnections(deployment, ms) {
  const held = [];
  const takeAll = async () => {
    for (;;) {
      const client = new pg.Client(deployment.databaseUrl('neighbour'));
      client.on('error', () => undefined);
      try {
        held.push(await client.connect().then(() => client));
      } catch (error) {
        if (error.code === '53300') return;
        throw error;
      }
    }
  };
  try {
    await takeAll();
    await deployment.read(
      `select pg_terminate_backend(pid) from pg_stat_activity
       where usename = $1 and application_name <> 'neighbour' and pid % 2 = 0`,
      [USER],
    );
    for (const endsAt = performance.now() + ms; performance.now() < endsAt; await sleep(100))
      await Promise.all([takeAll(), takeAll(), takeAll()]);
  } finally {
    await Promise.all(held.map((client) => client.end()));
  }
}

/** A fault that lasts from `begin` to `end`. */
function lasting(name, part, begin, end) {
  const cause = async (deployment, ms) => {
    await begin(deployment);
    await sleep(ms);
    await end(deployment);
  };
  return { name, part, cause };
}

function mishaps(name, ...next) {
  const cause = ({ discord }) => {
    for (const route of [POST, GIVE_ROLE]) discord.rest.failNext(route, ...next);
  };
  return { name, part: 'discord', cause };
}

function block(namesWait) {
  return {
    name: `a block ${namesWait ? 'that names its wait' : 'that names no wait'}`,
    part: 'block',
    // Galvan takes a named wait of up to 5 seconds for an ordinary rate limit.
    cause: ({ discord }, ms) => discord.rest.block(namesWait ? 4000 + ms : ms, { namesWait }),
  };
}

async function emptyRedis({ redis }) {
  const client = new Redis(redis.url);
  await client.flushall().finally(() => client.disconnect());
}

/** Faults of one `part` never overlap. */
const FAULTS = [
  ...[...KEPT, 'otherGateway', 'otherWorker'].flatMap((name) =>
    ['SIGKILL', 'SIGTERM'].map((signal) => ending(name, signal)),
  ),
  databaseRestart('fast'),
  databaseRestart('immediate'),
  { name: 'a full connection limit', part: 'database', cause: fillConnections },
  lasting(
    'Redis killed',
    'redis',
    ({ redis }) => redis.kill(),
    ({ redis }) => redis.start(),
  ),
  lasting(
    'Redis frozen',
    'redis',
    ({ redis }) => redis.child.kill('SIGSTOP'),
    ({ redis }) => redis.child.kill('SIGCONT'),
  ),
  { name: 'Redis emptied', part: 'redis', cause: emptyRedis },
  lasting(
    'the proxy away',
    'network',
    ({ toProxy }) => toProxy.cut(),
    ({ toProxy }) => toProxy.restore(),
  ),
  lasting(
    'Discord resetting connections',
    'network',
    ({ toDiscord }) => toDiscord.cut(),
    ({ toDiscord }) => toDiscord.restore(),
  ),
  mishaps('Discord answering 5xx', 500, 502, 503, 504, 500, 502),
  mishaps('Discord losing answers', 'lost', 'lost', 'lost', 'lost', 'lost'),
  mishaps('Discord hanging', 'lost', 'hang'),
  mishaps('Discord answering 401', 401),
  { name: 'the gateway cut', part: 'discord', cause: ({ discord }) => discord.gateway.cut() },
  {
    name: 'the gateway asking to reconnect',
    part: 'discord',
    cause: ({ discord }) => discord.gateway.askToReconnect(),
  },
  block(true),
  block(false),
];

/** Every kind comes once, in a shuffled order, before any comes again. */
function plan(seed, total) {
  const random = seededRandom(`${seed} faults`);
  let left = [];
  return Array.from({ length: total }, (_, index) => {
    const isAllowed = ({ endsKept }) => !endsKept || index < total / 2;
    left = left.filter(isAllowed);
    if (left.length === 0) left = FAULTS.filter(isAllowed);
    const [fault] = left.splice(Math.floor(random() * left.length), 1);
    return { ...fault, lastsMs: 1000 + random() * 3000, pauseMs: 200 + random() * 4400 };
  });
}

/** Causes the seed's faults, without waiting for Galvan to recover. Tells what they came to. */
export async function causeFaults(deployment, seed, total) {
  const faults = plan(seed, total);
  const underWay = new Map();
  const failures = [];

  for (const [index, { name, part, cause, lastsMs, pauseMs }] of faults.entries()) {
    await underWay.get(part);
    if (failures.length > 0) break;
    deployment.logFile.write(`fault ${new Date().toISOString()} ${name}\n`);
    if ((index + 1) % 10 === 0) progress(`Fault ${index + 1} of ${total}: ${name}`);
    const caused = Promise.try(cause, deployment, lastsMs);
    underWay.set(
      part,
      caused.catch((error) => failures.push(error)),
    );
    await sleep(pauseMs);
  }
  await Promise.all(underWay.values());
  if (failures.length > 0) throw failures[0];
  return { kinds: new Set(faults.map(({ name }) => name)).size, allKinds: FAULTS.length };
}
