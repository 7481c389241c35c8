import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { GatewayIntentBits as Intent } from 'discord-api-types/v10';
import { WebSocketServer } from 'ws';
import { Clock } from '../../platform/index.js';
import { Cdn } from './cdn.js';
import { DirectMessages } from './direct-messages.js';
import { type GatewayHost, GatewayServer, type GatewaySession } from './gateway-server.js';
import { SimGuild } from './guild.js';
import type { Exchange } from './interactions/exchange.js';
import type { RegisteredCommand } from './limits/commands.js';
import { OAuth } from './oauth.js';
import { guildCreatePayload, ownUserPayload } from './payloads.js';
import type { Params } from './rest/observation.js';
import type { RestOptions } from './rest/options.js';
import { RestServer } from './rest/rest-server.js';
import { SpecCheck } from './rest/spec-check.js';
import { applicationFlags, applicationRoutes } from './routes/application.js';
import { channelRoutes } from './routes/channels.js';
import { historyRoutes } from './routes/history.js';
import { interactionRoutes } from './routes/interactions.js';
import { memberRoutes } from './routes/members.js';
import { messageRoutes } from './routes/messages.js';
import { moderationRoutes } from './routes/moderation.js';
import { scheduledEventRoutes } from './routes/scheduled-events.js';
import { ownProfileRoutes } from './routes/own-profile.js';
import { storeRoutes } from './routes/store.js';
import { threadRoutes } from './routes/threads.js';
import type { UserState } from './state.js';
import { Store } from './store.js';

const DISCORD_EPOCH = 1_420_070_400_000;
const ROUTES = [
  applicationRoutes,
  channelRoutes,
  historyRoutes,
  interactionRoutes,
  memberRoutes,
  messageRoutes,
  ownProfileRoutes,
  // After the bot's own profile, whose `@me` it would take for a user's id.
  moderationRoutes,
  scheduledEventRoutes,
  storeRoutes,
  threadRoutes,
];

export interface SimulatorOptions extends RestOptions {
  readonly shards?: number;
  /** The privileged intents that the application has. By default, the members intent. */
  readonly grantedIntents?: number;
  readonly heartbeatMs?: number;
  /** How many missed events a resume can replay. */
  readonly replayLimit?: number;
  /** The path of Discord's OpenAPI document, to hold every request against. */
  readonly openApiFile?: string | undefined;
  /** Ids count up from this instant until `useRealIds`, so that they are the same in every run. */
  readonly fixedIdsFrom?: Date;
}

/** Discord, on loopback: a gateway and a REST API that its real libraries connect to unchanged. */
export class DiscordSimulator implements GatewayHost {
  readonly token = `simulated.${randomBytes(16).toString('hex')}`;
  maxConcurrency = 16;
  /** Whether the application's owner has two-factor sign-in, which some servers require. */
  ownerHasTwoFactor = false;
  readonly clock: Clock;
  readonly heartbeatMs: number;
  readonly replayLimit: number;
  shardCount: number;
  grantedIntents: number;

  readonly gateway = new GatewayServer(this);
  readonly store = new Store(this);
  readonly cdn = new Cdn(this);
  readonly directMessages = new DirectMessages(this);
  readonly oauth = new OAuth(this);
  readonly rest: RestServer;
  readonly bot: UserState;
  readonly users = new Map<string, UserState>();
  readonly guilds = new Map<string, SimGuild>();
  /** By channel id, deleted channels too. */
  readonly guildsByChannel = new Map<string, SimGuild>();
  /** By token. */
  readonly exchanges = new Map<string, Exchange>();
  commands: RegisteredCommand[] = [];
  /** The commands that people have run, such as `/points balance`. */
  readonly commandsRun = new Set<string>();
  /** Requests that are not modelled or that break Discord's rules. A test fails if there is one. */
  readonly violations: string[] = [];

  private readonly http = createServer((request, response) => {
    if (this.oauth.serve(request, response)) return;
    if (!this.cdn.serve(request.url ?? '', response)) void this.rest.serve(request, response);
  });
  private readonly sockets = new WebSocketServer({ server: this.http });
  private port = 0;
  private fixedMillis: number | undefined;
  private idCount = 0;

  private constructor(options: SimulatorOptions) {
    this.clock = options.clock ?? new Clock();
    this.shardCount = options.shards ?? 1;
    this.grantedIntents = options.grantedIntents ?? Intent.GuildMembers;
    this.heartbeatMs = options.heartbeatMs ?? 41_250;
    this.replayLimit = options.replayLimit ?? 100_000;
    this.fixedMillis = options.fixedIdsFrom?.getTime();
    this.bot = this.addUser('Galvan', { isBot: true });

    const spec = options.openApiFile ? SpecCheck.of(options.openApiFile) : undefined;
    this.rest = new RestServer(
      this.token,
      spec,
      (what) => this.violate(what),
      options,
      (params) => this.guildIdIn(params),
    );
    for (const addRoutes of ROUTES) addRoutes(this);
    this.sockets.on('connection', (socket, { url = '' }) =>
      this.gateway.accept(socket, new URL(url, this.gatewayUrl).searchParams),
    );
  }

  static async start(options: SimulatorOptions = {}): Promise<DiscordSimulator> {
    const simulator = new DiscordSimulator(options);
    await once(simulator.http.listen(0, '127.0.0.1'), 'listening');
    const address = simulator.http.address();
    simulator.port = typeof address === 'object' && address ? address.port : 0;
    return simulator;
  }

  async stop(): Promise<void> {
    for (const socket of this.sockets.clients) socket.terminate();
    this.http.close();
    this.http.closeAllConnections();
    await once(this.http, 'close');
  }

  /** The value for `DISCORD_API_URL`. */
  get apiUrl(): string {
    return `http://127.0.0.1:${this.port}/api`;
  }

  get gatewayUrl(): string {
    return `ws://127.0.0.1:${this.port}`;
  }

  newId(millis = this.fixedMillis ?? this.clock.millis()): string {
    this.idCount += 1;
    return String((BigInt(millis - DISCORD_EPOCH) << 22n) + BigInt(this.idCount % 2 ** 22));
  }

  useRealIds(): void {
    this.fixedMillis = undefined;
  }

  addUser(name: string, options: Partial<UserState> = {}): UserState {
    const user = {
      id: this.newId(),
      username: name,
      globalName: null,
      avatar: null,
      isBot: false,
      tagGuildId: null,
      ...options,
    };
    this.users.set(user.id, user);
    return user;
  }

  /** The bot is in it unless `withBot` is false, with its role at the bottom until `setUpWell`. */
  addGuild(name: string, { shard = 0, withBot = true } = {}): SimGuild {
    const millis = this.fixedMillis ?? this.clock.millis();
    const onShard = millis - ((millis - DISCORD_EPOCH) % this.shardCount) + shard;
    const guild = new SimGuild(this, this.newId(onShard), name);
    this.guilds.set(guild.id, guild);
    if (withBot) guild.invitesBot();
    return guild;
  }

  open(exchange: Exchange): void {
    for (const [token, { isExpired }] of this.exchanges) {
      if (!isExpired) break;
      this.exchanges.delete(token);
    }
    this.exchanges.set(exchange.token, exchange);
  }

  violate(what: string): void {
    this.violations.push(what);
  }

  guildIdsOf(session: GatewaySession): string[] {
    return [...this.guilds.values()]
      .filter(({ id, hasBot }) => hasBot && session.covers(id))
      .map(({ id }) => id);
  }

  greet(session: GatewaySession): void {
    const guildIds = this.guildIdsOf(session);
    session.dispatch('READY', {
      v: 10,
      user: ownUserPayload(this),
      guilds: guildIds.map((id) => ({ id, unavailable: true })),
      session_id: session.id,
      resume_gateway_url: this.gatewayUrl,
      shard: [session.shardId, session.shardCount],
      application: { id: this.bot.id, flags: applicationFlags(this.grantedIntents) },
    });
    for (const guild of guildIds.flatMap((id) => this.guilds.get(id) ?? [])) {
      if (guild.isAvailable && session.intents & Intent.Guilds)
        session.dispatch('GUILD_CREATE', guildCreatePayload(guild, guild.bot));
    }
  }

  private guildIdIn({ guild, channel = '', token = '' }: Params): string | undefined {
    return guild ?? (this.guildsByChannel.get(channel) ?? this.exchanges.get(token)?.guild)?.id;
  }
}
