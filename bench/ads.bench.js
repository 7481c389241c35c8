import pg from 'pg';
import { TOPICS } from '../dist/modules/ads/targeting/vocabulary.js';
import { DiscordSimulator } from '../dist/sandbox/discord/simulator.js';
import { Child, OPERATOR_KEY } from './support/child.js';
import { HttpConnection } from './support/connection.js';

const SECONDS = Number(process.env.BENCH_SECONDS ?? 10);
const CONNECTIONS = 256;
// Together they may make 200,000 requests a minute, so that none is turned away.
const PUBLISHERS = 100;
const BOTS_EACH = 20;
const GUILDS = 5000;
const BID = 2000;
const DESCRIPTIONS = [
  'A friendly place for Minecraft builders and survival players, with weekly events.',
  'We talk about anime, manga and the music that we listen to while drawing.',
  'Get help with programming homework, from Python to Linux.',
];
const ROLES = ['Admin', 'Moderator', 'Booster', 'Level 10', 'Artist', 'Gamer', 'Events', 'Bots'];
const OLD_ID = 700_000_000_000_000_000n;

/** Repeats a step on each connection for a while. */
async function measure(url, connections, seconds, step) {
  const open = await Promise.all(
    Array.from({ length: connections }, () => HttpConnection.open(url)),
  );
  const latencies = [];
  const startedAt = performance.now();
  await Promise.all(
    open.map(async (connection) => {
      for (let at = startedAt; at < startedAt + seconds * 1000; at = performance.now()) {
        await step(connection);
        latencies.push(performance.now() - at);
      }
      connection.close();
    }),
  );
  const rate = latencies.length / ((performance.now() - startedAt) / 1000);
  return { rate, median: latencies.sort((a, b) => a - b)[latencies.length >> 1] };
}

/** One advertiser, whose account every charge must lock, and the publishers that show its ads. */
class Market {
  pairs = 0;

  constructor(url, db) {
    Object.assign(this, { url, db });
  }

  async operator(path, body) {
    const connection = await HttpConnection.open(this.url);
    const reply = await connection.send(path, OPERATOR_KEY, body).finally(() => connection.close());
    if (reply.code) throw new Error(`${path}: ${reply.detail}`);
    return reply;
  }

  async open() {
    const owner = { name: 'Benchmark', owner_user_id: String(OLD_ID) };
    this.keys = [];
    while (this.keys.length < PUBLISHERS) {
      const publisher = await this.operator('/v1/publishers', { ...owner, max_bots: BOTS_EACH });
      this.keys.push(publisher.api_key);
    }
    const account = `/v1/advertisers/${(await this.operator('/v1/advertisers', owner)).id}`;
    await this.operator(`${account}/credits`, { amount_micros: 1e12 });
    this.campaign = await this.operator(`${account}/campaigns`, {
      name: 'Benchmark',
      target_type: 'views',
      bid_micros: BID,
      daily_budget_micros: 1e12,
      languages: ['en'],
      banner_url: 'https://shop.example/banner.png',
      button_name: 'Visit',
      destination_url: 'https://shop.example/',
    });
  }

  /** Copies the campaign. Half of the copies fit every request, and the rest have a topic. */
  async growTo(count) {
    await this.db.query(
      `insert into ad_campaigns
       select copy.* from ad_campaigns original, generate_series(2, $2::integer) as n,
         jsonb_populate_record(original, jsonb_build_object(
           'id', n, 'review', 'approved',
           'topics', ($3::text[])[n % 32 + 1 : n % 32 + 1])) as copy
       where original.id = $1 on conflict do nothing`,
      [this.campaign.id, count, TOPICS],
    );
    await this.operator(`/v1/campaigns/${this.campaign.id}/approval`, {});
  }

  pair = async (connection) => {
    const n = this.pairs++;
    const key = this.keys[n % PUBLISHERS];
    const event = {
      external_bot_id: String(OLD_ID + BigInt(Math.floor(n / PUBLISHERS) % BOTS_EACH)),
      event_id: String(n),
      user_id: String(OLD_ID + BigInt(n)),
      guild_id: String(OLD_ID + BigInt(n % GUILDS)),
    };
    const served = await connection.send('/v1/ads/request', key, {
      ...event,
      guild_name: `Server ${n % GUILDS}`,
      guild_description: DESCRIPTIONS[(n % GUILDS) % DESCRIPTIONS.length],
      guild_roles: ROLES,
      language: 'en',
    });
    const confirmed = await connection.send('/v1/views/confirm', key, {
      ...event,
      view_token: served.view_token,
      display_status: 'sent',
      message_id: event.user_id,
    });
    if (!confirmed.billed) throw new Error(`Not billed: ${JSON.stringify([served, confirmed])}`);
  };

  async checkBook() {
    const book = await this.operator('/v1/ads/ledger/verification');
    if (!book.balanced || book.publishers_micros + book.platform_micros !== this.pairs * BID) {
      throw new Error(`${this.pairs} pairs left this book: ${JSON.stringify(book)}`);
    }
  }
}

async function warmed(url, step) {
  await measure(url, CONNECTIONS, SECONDS / 2, step);
  return measure(url, CONNECTIONS, SECONDS, step);
}

export async function run(server) {
  const databaseUrl = await server.ensureDatabase('ads');
  const discord = await DiscordSimulator.start();
  const galvan = await Child.galvan(discord, databaseUrl);
  const db = new pg.Client(databaseUrl);
  await db.connect();
  try {
    const market = new Market(galvan.url, db);
    await market.open();
    const empty = await warmed(galvan.url, (connection) => connection.send('/healthz'));
    const runs = [];
    for (const count of [1, 1000, 10_000]) {
      await market.growTo(count);
      const busy = await warmed(galvan.url, market.pair);
      runs.push({ count, busy, alone: await measure(galvan.url, 1, SECONDS / 2, market.pair) });
    }
    await market.checkBook();
    return report(empty, runs);
  } finally {
    await db.end();
    await galvan.stop();
    await discord.stop();
  }
}

function report(empty, runs) {
  const whole = (number) => Math.round(number).toLocaleString('en-US');
  const [, thousand, tenThousand] = runs;
  const share = thousand.busy.rate / empty.rate;
  const growth = (load) => tenThousand[load].median / thousand[load].median;
  return [
    { what: 'Empty route', figure: `${whole(empty.rate)} requests/s` },
    ...runs.map(({ count, busy, alone }) => ({
      what: `Campaigns: ${whole(count)}`,
      figure: `${whole(busy.rate)} pairs/s; median ${busy.median.toFixed(1)} ms, ${alone.median.toFixed(1)} ms alone`,
    })),
    {
      what: 'Pairs with 1,000 campaigns, against the empty route',
      figure: `${(share * 100).toFixed(1)}%`,
      target: '10%',
      isMet: share >= 0.1,
    },
    ...['busy', 'alone'].map((load) => ({
      what: `Latency with 10,000 campaigns against 1,000, ${load}`,
      figure: `${growth(load).toFixed(2)} ×`,
      target: 'at most 2 ×',
      isMet: growth(load) <= 2,
    })),
  ];
}
