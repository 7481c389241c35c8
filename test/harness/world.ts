import { sql } from 'kysely';
import { pino } from 'pino';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { createApp } from '../../src/app.js';
import { BatcherService } from '../../src/gateway/batcher.service.js';
import { GatewayService } from '../../src/gateway/gateway.service.js';
import { IntentsService } from '../../src/gateway/intents.service.js';
import { MemberRequesterService } from '../../src/gateway/member-requester.service.js';
import { buildDocument } from '../../src/platform/http/openapi.js';
import {
  Config,
  hashToken,
  InteractionRouterService,
  ScopesService,
  TextCommandRouterService,
} from '../../src/platform/index.js';
import { RelayService } from '../../src/platform/outbox/relay.service.js';
import { DiscordSimulator } from '../../src/sandbox/discord/simulator.js';
import { MovableClock } from '../../src/sandbox/movable-clock.js';
import { Api, ReplyCheck } from './api.js';
import { logCommands } from './command-log.js';
import { createDatabase, query } from './database.js';
import { until } from './until.js';

export const OPERATOR_KEY = 'operator-key-for-tests';

/** A Wednesday, well away from any cycle's end. */
const START = '2027-01-06T12:00:00Z';

let replyCheck;

/**
 * Galvan in this process, on its own database, connected to its own simulated Discord.
 * Options: `now`, `env` (an object, or a function that returns one), `modules`, `database`, `secret`,
 * and the simulator's. Its limits for each route are generous, unless `routeLimits` is `real`.
 */
export class World {
  logs = [];
  api = new Api(this, OPERATOR_KEY);

  constructor(options = {}) {
    this.options = options;
    this.clock = new MovableClock(new Date(options.now ?? START));
  }

  async open({ settled = true } = {}) {
    this.database = this.options.database ?? (await createDatabase());
    this.discord = await DiscordSimulator.start({
      clock: this.clock,
      openApiFile: process.env.DISCORD_OPENAPI,
      routeLimits: 'generous',
      ...this.options,
    });
    await (settled ? this.start() : this.launch());
  }

  async close() {
    await this.stop();
    if (this.discord) logCommands(this.discord);
    await this.discord?.stop();
    await this.database?.drop();
  }

  async start(extraEnv = {}) {
    await this.launch(extraEnv);
    await this.settle();
  }

  /** Starts without waiting for the shards. */
  async launch(extraEnv = {}) {
    const { env = {}, modules } = this.options;
    const config = new Config(
      {
        DATABASE_POOL_SIZE: '8',
        DISCORD_API_URL: this.discord.apiUrl,
        DISCORD_CDN_URL: this.discord.cdn.url,
        DISCORD_CLIENT_SECRET: this.discord.oauth.clientSecret,
        ...(typeof env === 'function' ? env(this) : env),
        ...extraEnv,
      },
      {
        databaseUrl: extraEnv.DATABASE_URL ?? this.database.url,
        discordToken: this.discord.token,
        operatorKeyHash: hashToken(OPERATOR_KEY),
        secret: this.options.secret ?? 'a secret that only the tests use',
        sandbox: false,
      },
    );
    const log = pino({ level: 'info' }, { write: (line) => this.logs.push(JSON.parse(line)) });
    this.app = await createApp(config, { clock: this.clock, log, modules });
    await this.app.listen(Number(extraEnv.PORT ?? 0), '127.0.0.1');
    this.url = await this.app.getUrl();
    config.listeningAt(this.url);
    this.replyCheck = modules
      ? undefined
      : (replyCheck ??= new ReplyCheck(buildDocument(this.app, { isExact: true })));
  }

  async stop() {
    await this.app?.close();
    this.app = undefined;
  }

  async restart(extraEnv = {}) {
    await this.stop();
    await this.start(extraEnv);
  }

  get(provider) {
    return this.app.get(provider);
  }

  /** A context for calling a service directly. */
  ctx(guild) {
    return this.get(ScopesService).guild(guild.id);
  }

  /** Runs as the tables' owner, outside row-level security. */
  sql(text, values = []) {
    return query(this.database.url, text, values);
  }

  /** Waits until every event is committed, every member request answered and every due job done. */
  async settle() {
    const isIdle = async () =>
      this.isCaughtUp() && (await this.get(RelayService).backlog()) === 0 && this.isCaughtUp();
    // An answer can start a job, and a job can ask.
    const isQuiet = async () => (await isIdle()) && (await this.hasAllMembers()) && isIdle();
    await until('Galvan to settle', async () => (await isQuiet()) || this.hurry());
  }

  /** Where only Discord's limits hold the member requests up, the clock moves past them. */
  async hasAllMembers() {
    const { shards } = this.get(GatewayService);
    if (shards.length === 0) return true;
    const open = await this.get(ScopesService).system().db.rows(sql`
      select ((guild_id >> 22) % ${shards[0].shardCount})::integer as shard_id, due_at,
        nonce is not null as is_sent
      from member_requests join guilds using (guild_id)
      where answered_at is null and is_available
        and (subject = 'list' or needed_by > ${this.clock.now()})`);
    if (open.length === 0) return true;

    const isHeldUp = ({ shardId, dueAt, isSent }) =>
      !isSent &&
      (dueAt > this.clock.now() ||
        shards.find(({ id }) => id === shardId)?.link?.room().routineRoom === 0);
    if (open.every(isHeldUp) && this.isCaughtUp()) this.clock.advance(10_000);
    this.get(MemberRequesterService).prompt();
    this.get(MemberRequesterService).loop.wake();
    return false;
  }

  /** Spares the test the pause before the next commit. */
  hurry() {
    const sessions = this.discord.gateway.sessions;
    const hasHeardAll = ({ session, received }) =>
      received === sessions.get(session?.sessionId)?.sequence;
    if (this.get(GatewayService).shards.every(hasHeardAll)) this.get(BatcherService).loop.wake();
  }

  isCaughtUp() {
    const sessions = this.discord.gateway.sessions;
    // A shard with other intents is about to be replaced, and would miss what is sent meanwhile.
    const hasAll = ({ isReady, intents, session }) =>
      isReady &&
      intents === this.get(IntentsService).current &&
      session?.committed === sessions.get(session?.sessionId)?.sequence;
    return (
      this.get(GatewayService).whyNotReady() === undefined &&
      this.get(GatewayService).shards.every(hasAll) &&
      this.get(BatcherService).waiting === 0 &&
      this.get(TextCommandRouterService).isIdle &&
      this.get(InteractionRouterService).isIdle
    );
  }

  /** Lets time pass under the bot's eyes: milliseconds, or up to an instant. */
  async pass(time) {
    await this.settle();
    if (typeof time === 'number') this.clock.advance(time);
    else this.clock.advanceTo(time);
    this.get(GatewayService).pulse();
    this.get(RelayService).loop.wake();
    await this.settle();
  }

  /**
   * A new guild that Galvan has joined, with a member for each name: `guild.alice`.
   * `guild.api` is the operator's client for it. With `wellSetUp: false`, the bot's role is at the bottom.
   */
  async guild(names = ['alice', 'bob', 'carol'], options = {}) {
    const guild = this.discord.addGuild(options.name ?? 'Test Server', {
      ...options,
      withBot: false,
    });
    if (options.wellSetUp ?? true) guild.setUpWell();
    for (const name of names) guild[name] = guild.addMember(name);
    guild.api = this.api.of(guild);
    guild.invitesBot();
    await this.settle();
    // The welcome is cleared away, so that a test sees only the messages that it causes.
    for (const welcome of guild.botMessagesIn(guild.general)) welcome.isDeleted = true;
    return guild;
  }

  async configure(guild, module, settings) {
    await this.settle();
    await this.api.of(guild).ok('PATCH', `settings/${module}`, settings);
    await this.settle();
  }

  /** Each person writes this many messages, none of them within a cooldown. */
  async chat(...counts) {
    for (let round = 0; counts.some(([, count]) => count > round); round += 1) {
      for (const [person, count] of counts) if (count > round) person.says('hello');
      this.clock.advance(61_000);
    }
    await this.settle();
  }

  async credit(person, amount) {
    await this.api.of(person.guild).ok('POST', 'points/credits', { user_id: person.id, amount });
  }

  async balance(person) {
    return (await this.api.of(person.guild).ok('GET', `wallets/${person.id}`)).balance;
  }

  async voltage(person) {
    await this.settle();
    return (await this.api.of(person.guild).ok('GET', `voltage/members/${person.id}`)).voltage;
  }

  /** The errors logged so far. A test fails if it leaves any. */
  takeErrors() {
    const errors = this.logs.filter(({ level }) => level >= 50);
    this.logs = this.logs.filter(({ level }) => level < 50);
    return errors;
  }
}

/** One world for the tests of a file or a `describe`. Each test makes its own guild. */
export function useWorld(options = {}) {
  const world = new World(options);
  beforeAll(() => world.open());
  afterAll(() => world.close());
  afterEach(() => {
    const seen = { violations: world.discord.violations.splice(0), errors: world.takeErrors() };
    if (seen.violations.length + seen.errors.length > 0)
      expect(seen).toEqual({ violations: [], errors: [] });
  });
  return world;
}
