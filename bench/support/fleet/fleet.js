import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { DiscordSimulator } from '../../../dist/sandbox/discord/simulator.js';
import { MovableClock } from '../../../dist/sandbox/movable-clock.js';
import { Child } from '../child.js';
import { call, CALLERS } from '../load.js';
import { count, progress } from './figures.js';
import { seededRandom } from './random.js';
import { addServers } from './servers.js';

const SERVERS_A_SHARD = 2000;
const LATENCY_MS = 150;
const PROGRESS_EVERY_MS = 30_000;

/** Many simulated servers, the Galvan that serves them, and the calls that it makes. */
export class Fleet {
  /** Since the limits began to apply. Answers to interactions are left out: they have no limit. */
  callsByRoute = new Map();
  calls = 0;
  lastCallAt = 0;

  static async open(databaseUrl, size) {
    // The servers are old, so the bot greets none of them.
    const clock = new MovableClock(new Date('2024-01-01'));
    const discord = await DiscordSimulator.start({
      clock,
      shards: Math.ceil(size / SERVERS_A_SHARD),
      replayLimit: 5000,
      globalLimit: Infinity,
      routeLimits: 'generous',
    });
    const servers = addServers(discord, size, seededRandom('servers'));
    clock.advanceTo(new Date());
    const fleet = Object.assign(new Fleet(), {
      discord,
      servers,
      databaseUrl,
      wellSetUp: servers.filter(({ fault }) => !fault),
      byId: new Map(servers.map((server) => [server.guild.id, server])),
      limit: Math.round(size / 200),
      db: new pg.Pool({ connectionString: databaseUrl }),
    });
    discord.rest.observe(({ route, at }) => {
      if (route.includes(':token')) return;
      fleet.calls += 1;
      fleet.lastCallAt = at;
      fleet.callsByRoute.set(route, (fleet.callsByRoute.get(route) ?? 0) + 1);
    });
    return fleet;
  }

  now() {
    return this.discord.clock.millis();
  }

  async startGalvan(callsASecond) {
    this.galvan = await Child.galvan(this.discord, this.databaseUrl, {
      DISCORD_RATE_LIMIT: String(callsASecond),
    });
    await this.mustReach('every shard', () => this.isConnected());
  }

  /** Restarts Galvan on a Discord that has its limits and its latency. */
  async applyLimits() {
    const { rest } = this.discord;
    await this.galvan.stop();
    Object.assign(rest.limiter, { globalLimit: this.limit, routeLimits: 'real' });
    rest.latencyMs = LATENCY_MS;
    rest.invalid.reset();
    this.callsByRoute.clear();
    this.calls = 0;
    await this.startGalvan(this.limit);
  }

  isConnected() {
    const { gateway, shardCount } = this.discord;
    return [...gateway.sessions.values()].filter(({ socket }) => socket).length === shardCount;
  }

  api({ guild }, method, path, body) {
    return call(this.galvan, method, `/v1/guilds/${guild.id}/${path}`, body);
  }

  async rows(text, values) {
    return (await this.db.query(text, values)).rows;
  }

  /** Does the work for each item, several at a time. */
  async forEach(items, work) {
    const left = items.values();
    const caller = async () => {
      for (const item of left) await work(item);
    };
    await Promise.all(Array.from({ length: CALLERS }, caller));
  }

  /** Waits until it is done or the time is up, and says which. `describe` gives a line of progress. */
  async watch(ms, describe, isDone = () => false) {
    const endsAt = this.now() + ms;
    let told = { at: this.now(), calls: this.calls };
    while (!(await isDone())) {
      const { exitCode, signalCode } = this.galvan.process;
      if (exitCode !== null || signalCode !== null)
        throw new Error(`Galvan exited:\n${this.galvan.output.slice(-5000)}`);
      if (this.now() >= endsAt) return false;
      if (this.now() - told.at >= PROGRESS_EVERY_MS) {
        const rate = (((this.calls - told.calls) * 1000) / (this.now() - told.at)).toFixed(1);
        const invalid = count(this.discord.rest.invalid.count);
        progress(`${describe()} (${rate} calls a second, ${invalid} invalid in ten minutes)`);
        told = { at: this.now(), calls: this.calls };
      }
      await sleep(1000);
    }
    return true;
  }

  async mustReach(what, isDone) {
    if (!(await this.watch(60 * 60_000, () => `Waiting for ${what}`, isDone)))
      throw new Error(`Gave up waiting for ${what}.`);
  }

  /** A check that passes once Galvan has made no call for so long, counted from now at the earliest. */
  silenceOf(ms) {
    const from = this.now();
    return () => this.now() - Math.max(from, this.lastCallAt) >= ms;
  }

  /** Moves the end of every open cycle, and with it the work that is due then. */
  async endCyclesAt(instant) {
    const moved = await this.rows(
      `with jobs as (
         update outbox set due_at = $1 from voltage_cycles cycle
         where cycle.guild_id = outbox.guild_id and closed_at is null and due_at = ends_at
         returning outbox.guild_id)
       update voltage_cycles set ends_at = $1
       where closed_at is null and guild_id in (select guild_id from jobs)
       returning guild_id`,
      [new Date(instant)],
    );
    if (moved.length !== this.servers.length)
      throw new Error(`Only ${moved.length} cycles had work that is due at their end.`);
  }

  async close() {
    await Promise.all([this.db.end(), this.galvan?.stop()]);
    await this.discord.stop();
  }
}
