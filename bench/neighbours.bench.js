import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { DiscordSimulator } from '../dist/sandbox/discord/simulator.js';
import { GoogleStandIn } from '../dist/sandbox/google/stand-in.js';
import { LookupStandIns } from '../dist/sandbox/lookups.js';
import { Child, until } from './support/child.js';
import { call } from './support/load.js';
import { makeNoise } from './support/noise.js';

const MEMBERS = 10_000;
const TICK_MS = 100;
const SECONDS = { warmUp: 10, quiet: 15, noisy: 45 };

/** Each act once a tick, timed from when it was due. Gives each act's p99. */
async function p99sOf(acts, seconds) {
  const startedAt = performance.now();
  const answers = acts.map(() => []);
  for (let tick = 0; tick < (seconds * 1000) / TICK_MS; tick += 1) {
    const dueAt = startedAt + tick * TICK_MS;
    await sleep(Math.max(0, dueAt - performance.now()));
    acts.forEach((act, at) =>
      answers[at].push(
        act().then(
          () => performance.now() - dueAt,
          () => Infinity,
        ),
      ),
    );
  }
  return Promise.all(
    answers.map(async (pending) => {
      const times = (await Promise.all(pending)).sort((a, b) => a - b);
      return times[Math.floor(times.length * 0.99)];
    }),
  );
}

async function keyOf({ owner }) {
  return /gv_[\w-]+/.exec(
    (await owner.runs('/apikey create', { name: 'Bench', scopes: '*' })).text,
  )[0];
}

export async function run(server) {
  const discord = await DiscordSimulator.start();
  const [noisy, quiet] = ['Noisy', 'Quiet'].map((name) => discord.addGuild(name).setUpWell());
  const people = Array.from({ length: MEMBERS }, (_, index) => noisy.addMember(`member${index}`));
  const google = new GoogleStandIn({ millis: () => Date.now() });
  await google.server.listen();
  const lookups = await new LookupStandIns({ findsAnything: true }).listen();
  const url = await server.ensureDatabase('neighbours');
  const galvan = await Child.galvan(discord, url, {
    ...google.environment,
    ...lookups.environment,
    GOOGLE_SHARED_DRIVE_ID: google.driveId,
    DATABASE_POOL_SIZE: '6',
    GALVAN_ALLOW_PRIVATE_URLS: 'true',
  });
  const db = new pg.Client(url);
  await db.connect();

  try {
    await until(
      'the members',
      async () =>
        (await db.query('select from guilds where members_synced_at is not null')).rowCount === 2,
    );
    await call(galvan, 'PATCH', `/v1/guilds/${noisy.id}/settings/leveling`, { enabled: true });
    const headers = { authorization: `Bearer ${await keyOf(quiet)}` };
    const acts = {
      'slash command': () => quiet.owner.runs('/points balance'),
      'API read': async () => {
        const reply = await fetch(`${galvan.url}/v1/guilds/${quiet.id}/wallets/${quiet.owner.id}`, {
          headers,
        });
        await reply.arrayBuffer();
        if (!reply.ok) throw new Error(`The read got ${reply.status}.`);
      },
    };
    const measure = (seconds) => p99sOf(Object.values(acts), seconds);
    // A process that has been running has compiled its hot code.
    for (const end = Date.now() + SECONDS.warmUp * 1000; Date.now() < end;)
      await Promise.all(
        Object.values(acts)
          .map((act) => act())
          .concat(sleep(10)),
      );
    const alone = await measure(SECONDS.quiet);
    const stop = await makeNoise({ galvan, discord }, noisy, await keyOf(noisy), people);
    const beside = await measure(SECONDS.noisy);
    const outcomes = await stop();

    return [
      ...outcomes.map(([what, counts]) => ({
        what: `The noisy server's ${what}`,
        figure: Object.entries(counts)
          .map(([outcome, count]) => `${count} × ${outcome}`)
          .join(', '),
      })),
      ...Object.keys(acts).map((name, at) => {
        const most = Math.max(3 * alone[at], 250);
        return {
          what: `A neighbour's ${name} at p99`,
          figure: `${Math.round(beside[at])} ms, against ${Math.round(alone[at])} ms when quiet`,
          target: `${Math.round(most)} ms`,
          isMet: Number.isFinite(most) && beside[at] <= most,
        };
      }),
    ];
  } finally {
    await Promise.all([db.end(), galvan.stop()]);
    await Promise.all([discord.stop(), google.server.close(), lookups.close()]);
  }
}
