import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { Cluster } from '../harness/cluster.js';
import { insist, SteadyLoad } from '../harness/steady-load.js';
import { until } from '../harness/until.js';

const SEED = process.env.FAULT_SEED ?? '1';
const POST = 'POST /channels/:channel/messages';

const cluster = new Cluster();
let discord, load, prize;
let distributions = 0;

beforeAll(async () => {
  await cluster.open();
  discord = cluster.discord;
  load = new SteadyLoad(cluster, SEED);
  prize = discord.addGuild('Prize', { withBot: false }).setUpWell();
  Object.assign(prize, {
    api: cluster.api.of(prize),
    winner: prize.addMember('winner'),
    news: prize.addChannel('news'),
  });
  prize.invitesBot();
  await load.prepare();
  await prize.api.ok('PATCH', 'settings/voltage', { cooldown_seconds: 0, message_voltage: 1000 });
  await prize.api.ok('PATCH', 'settings/rewards', { announcement_channel_id: prize.news.id });
  await cluster.settle();
}, 180_000);

afterAll(() => cluster.close());

const sessions = () => [...discord.gateway.sessions.values()];
const announcements = () => prize.botMessagesIn(prize.news);
const winnings = async () =>
  Number((await prize.api.ok('GET', `wallets/${prize.winner.id}`)).balance);

/** Each distribution then pays one point, and is announced once. */
async function earnPrize() {
  prize.winner.says('hello');
  await cluster.committed();
}

async function distribute() {
  await insist(prize.api, 'rewards/distributions');
  distributions += 1;
}

/** Runs the fault under load, and then checks every total. */
function survives(name, fault) {
  const run = async () => {
    await load.during(name, fault);
    await cluster.settle();
    await until('the announcements', () => announcements().length >= distributions);

    expect(await load.found()).toEqual(load.expected);
    for (const { id, people } of load.guilds) {
      const [{ counted }] = await cluster.sql(
        'select sum(messages)::integer as counted from daily_stats where guild_id = $1',
        [id],
      );
      expect(counted).toBe(people.reduce((sum, one) => sum + load.expected[one.id].messages, 0));
    }
    for (const { api } of [...load.guilds, prize])
      expect(await api.ok('GET', 'ledger/verification')).toMatchObject({ balanced: true });
    expect([await winnings(), announcements().length]).toEqual([distributions, distributions]);
    expect([...discord.violations.splice(0), ...cluster.takeErrors()]).toEqual([]);
  };
  test(name, run, 120_000);
}

survives('kill -9 of a gateway: the other resumes its shard, and later gives it back', async () => {
  await cluster.kill('gateway');
  await cluster.sharedBy(1);
  await cluster.committed();
  await cluster.start('gateway');
  await cluster.sharedBy(2);
  expect(discord.gateway.identifies).toBe(2);
});

survives('a gateway that hangs, loses its lease and wakes up', async () => {
  const hung = cluster.processes.otherGateway;
  hung.child.kill('SIGSTOP');
  try {
    await cluster.sharedBy(1);
    await cluster.committed();
  } finally {
    hung.child.kill('SIGCONT');
  }
  await hung.prints(/A lease was lost/);
  await cluster.sharedBy(2);
  expect(discord.gateway.identifies).toBe(2);
});

/** Kills the API while its request waits to write to `table`, having written to `written`. */
async function killApiBetween(written, table, request) {
  const blocker = new pg.Client(cluster.database.url);
  await blocker.connect();
  onTestFinished(() => blocker.end());
  await blocker.query(`begin; lock table ${table} in share mode`);

  const answered = request();
  await until('the request to be half done', async () => {
    const { rowCount } = await blocker.query(`
      select from pg_locks waiting join pg_locks held using (pid)
      where not waiting.granted and waiting.relation = '${table}'::regclass
        and held.relation = '${written}'::regclass and held.mode = 'RowExclusiveLock'`);
    return rowCount > 0;
  });
  await cluster.kill('api');
  await blocker.query('rollback');
  await cluster.start('api');
  await answered;
}

survives('kill -9 of the API in a distribution, after the payment is written', async () => {
  await earnPrize();
  await killApiBetween('ledger_entries', 'voltage_winners', distribute);
});

survives('kill -9 of the API between a ban and its case', async () => {
  const { id: user_id } = prize.addMember('spammer');
  const cases = async () => (await prize.api.ok('GET', 'moderation/cases')).data;
  await killApiBetween('moderation_pending_actions', 'moderation_cases', () =>
    expect(prize.api.post('moderation/bans', { user_id, reason: 'Spam' })).rejects.toThrow(),
  );
  expect([prize.bans.has(user_id), await cases()]).toEqual([true, []]);

  // Spares the test the minutes until the API is presumed dead.
  await cluster.sql(`update outbox set due_at = now() where job = 'moderation.settle_action'`);
  await until('the case', async () => (await cases()).length > 0);
  expect(await cases()).toMatchObject([{ id: '1', type: 'ban', user_id, reason: 'Spam' }]);
});

survives('kill -9 of the worker, with a message posted and not yet recorded', async () => {
  await earnPrize();
  discord.rest.failNext(POST, 'lost', 'hang');
  const calls = discord.rest.callsTo(POST).length;
  await distribute();
  await until('the second attempt', () => discord.rest.mishapsLeft(POST) === 0);
  await cluster.kill('worker');
  await cluster.endJobLeases();
  await cluster.start('worker');
  await until('the message to be sent again', () => discord.rest.callsTo(POST).length > calls + 1);
});

survives('a restart of PostgreSQL', async (random) => {
  await earnPrize();
  const distributed = distribute();
  await sleep(random(50));
  await cluster.server.stop();
  await sleep(500 + random(500));
  await cluster.server.launch();
  await distributed;
  await cluster.endJobLeases();
});

survives('the socket cut, twice', async () => {
  for (let cut = 0; cut < 2; cut += 1) {
    discord.gateway.cut();
    await cluster.sharedBy(2);
  }
  expect(discord.gateway.identifies).toBe(2);
});

survives('a refused resume loses what was said between the sessions, and no more', async () => {
  for (const { socket } of sessions()) socket.close(4000);
  discord.gateway.sessions.clear();
  await cluster.sharedBy(2);
  expect(discord.gateway.identifies).toBe(4);
  expect(load.unheard).toBeGreaterThan(0);
});

survives('duplicated and reordered events', async (random) => {
  for (let round = 0; round < 8; round += 1) {
    const held = sessions().map((session) => {
      const { socket } = session;
      const frames = [];
      session.socket = { send: (frame) => frames.push(frame) };
      return { session, socket, frames };
    });
    await sleep(100);
    for (const { session, socket, frames } of held) {
      const pile = [...frames, ...frames.filter(() => random(2) === 0)];
      while (pile.length > 0) socket.send(pile.splice(random(pile.length), 1)[0]);
      session.socket = socket;
    }
  }
});

survives('a frame that never comes holds up the rest only for a while', async () => {
  for (const session of sessions()) session.record('TYPING_START', {});
});

survives('Discord answering 429, 500 or not at all', async () => {
  await earnPrize();
  discord.rest.failNext(POST, 429, 500, 'hang', 'lost', 502);
  await distribute();
  await until('every mishap', () => discord.rest.mishapsLeft(POST) === 0);
});

survives('kill -9 of the proxy, with a message posted and its answer on the way', async () => {
  const secret = { GALVAN_PROXY_SECRET: 'a-proxy-secret-that-only-tests-use' };
  await Promise.all([cluster.start('proxy', secret), cluster.processes.worker.end('SIGTERM')]);
  const { url } = cluster.processes.proxy;
  await cluster.start('worker', { ...secret, GALVAN_PROXY_URL: url });

  await earnPrize();
  discord.rest.failNext(POST, 'lost', 'hang');
  await distribute();
  await until('the second attempt', () => discord.rest.mishapsLeft(POST) === 0);
  const calls = discord.rest.callsTo(POST).length;
  await cluster.kill('proxy');
  await cluster.start('proxy', { ...secret, PORT: new URL(url).port });
  await until('the message to be sent again', () => discord.rest.callsTo(POST).length > calls);
});
