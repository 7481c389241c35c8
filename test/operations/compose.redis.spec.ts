import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { DiscordSimulator } from '../../src/sandbox/discord/simulator.js';
import { createDatabase } from '../harness/database.js';
import { GalvanProcess } from '../harness/process.js';
import { RedisServer } from '../harness/redis-server.js';
import { until } from '../harness/until.js';
import { OPERATOR_KEY } from '../harness/world.js';

/** A Compose file's Galvan services as plain processes, with its host names turned to loopback. */
async function runServices(file, discord) {
  const [database, redis] = [await createDatabase(), new RedisServer()];
  onTestFinished(() => Promise.all([redis.kill(), database.drop()]));
  await redis.start();
  const given = {
    DISCORD_TOKEN: discord.token,
    GALVAN_OPERATOR_KEY: OPERATOR_KEY,
    GALVAN_SECRET: 's'.repeat(32),
    GALVAN_PROXY_SECRET: 'p'.repeat(32),
    POSTGRES_PASSWORD: 'unused',
  };
  const hosts = { postgres: database.url, redis: redis.url };
  const resolve = (value) => {
    const filled = value.replace(
      /\$\{(\w+):[?-](\w*)\}/g,
      (_whole, name, fallback) => given[name] ?? fallback,
    );
    return filled.includes('://') ? hosts[new URL(filled).hostname] : filled;
  };

  const running = {};
  for (const [name, service] of Object.entries(
    parse(readFileSync(file, 'utf8'), { merge: true }).services,
  )) {
    if (!service.build) continue;
    const env = Object.fromEntries(
      Object.entries(service.environment).map(([key, value]) => [key, resolve(value)]),
    );
    const replicas = Array.from({ length: service.deploy?.replicas ?? 1 }, () =>
      GalvanProcess.live(discord, database, env),
    );
    [running[name]] = await Promise.all(replicas);
    hosts[name] = running[name].url;
  }
  return running;
}

test.each([
  ['docker/compose.yaml', 'galvan'],
  ['docker/compose.split.yaml', 'api'],
])(
  'the processes of %s run the main job',
  async (file, front) => {
    const discord = await DiscordSimulator.start();
    onTestFinished(() => discord.stop());
    const guild = discord.addGuild('Composed');
    const [alice, news] = [guild.addMember('alice'), guild.addChannel('news')];
    guild.edit({ systemChannelId: news.id });
    const api = (await runServices(file, discord))[front].api.of(guild);

    await until('the guild', async () => (await api.get('')).status === 200);
    alice.says('hello');
    await until(
      'its voltage',
      async () => (await api.ok('GET', 'voltage/status')).total_voltage === 10,
    );
    await api.ok('POST', 'rewards/distributions', {});
    await until('the announcement', () =>
      guild.botMessagesIn(news).some(({ pings }) => pings.includes(alice.id)),
    );
    expect([(await api.ok('GET', `wallets/${alice.id}`)).balance, discord.violations]).toEqual([
      '0.01',
      [],
    ]);
  },
  180_000,
);
