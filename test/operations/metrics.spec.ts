import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { DAY, MINUTE } from '../../src/platform/index.js';
import { scrape as scrapeWith } from '../harness/metrics.js';
import { ownWorld } from '../harness/own-world.js';
import { tcpRelay } from '../harness/tcp-relay.js';

const TOKEN = 'a-token-for-scraping-only';

const scrape = (world) => scrapeWith(world.api.as(TOKEN));

test('the metrics token opens the metrics and nothing else, and every alert and chart has its metric', async () => {
  const world = await ownWorld({ env: { GALVAN_METRICS_TOKEN: TOKEN } });
  const guild = await world.guild();
  const scraper = world.api.as(TOKEN);
  for (const path of ['/v1/queues', `/v1/guilds/${guild.id}`, '/v1/failed-jobs'])
    expect((await scraper.get(path)).status, path).toBe(401);
  expect((await world.api.as(`${TOKEN}x`).get('/metrics')).status).toBe(401);

  const text = String(await scraper.ok('GET', '/metrics'));
  const used = ['docker/alerts.yaml', 'docker/grafana-dashboard.json']
    .flatMap((file) => readFileSync(file, 'utf8').match(/galvan_\w+/g))
    .map((name) => name.replace(/_bucket$/, ''));
  expect([...new Set(used)].filter((name) => !text.includes(`# TYPE ${name} `))).toEqual([
    'galvan_redis_up',
  ]);
  expect(await scrape(world)).toMatchObject({
    galvan_database_up: 1,
    galvan_queue_up: 1,
    'galvan_database_pool_connections{state="limit"}': 8,
    'galvan_discord_calls_total{class="timely",status="200"}': 1,
  });
});

test('without a worker, the backlog, its age and the late payout show; without the database, that shows', async () => {
  const env = { GALVAN_METRICS_TOKEN: TOKEN };
  const world = await ownWorld({ env });
  const guild = await world.guild();
  const { ends_at: endsAt } = await guild.api.ok('GET', 'voltage/status');
  const relay = await tcpRelay(world.database.url);
  onTestFinished(() => relay.close());
  await world.stop();
  await world.launch({ GALVAN_ROLES: 'api', DATABASE_URL: relay.url });
  world.clock.advanceTo(endsAt);
  world.clock.advance(6 * MINUTE);

  const figures = await scrape(world);
  expect(figures).toMatchObject({ galvan_cycle_payouts_late: 1, galvan_jobs_failed: 0 });
  expect(figures['galvan_jobs_due{class="timely"}']).toBe(1);
  expect(figures['galvan_jobs_oldest_due_seconds{class="timely"}']).toBeCloseTo(360, -1.5);
  expect(figures['galvan_jobs_oldest_due_seconds{class="upkeep"}']).toBeGreaterThan(DAY / 1000);

  relay.cut();
  expect((await scrape(world)).galvan_database_up).toBe(0);
});
