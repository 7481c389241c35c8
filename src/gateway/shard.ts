import { type FetchingStrategyOptions, WebSocketShardEvents as On } from '@discordjs/ws';
import {
  GatewayCloseCodes as Close,
  GatewayDispatchEvents,
  GatewayIntentBits,
  type GatewayDispatchPayload,
  type GatewayReadyDispatchData,
} from 'discord-api-types/v10';
import {
  type Clock,
  createdAt,
  type FaultsService,
  type InteractionRouterService,
  isDispatchWanted,
  type Log,
  type TextCommandRouterService,
} from '../platform/index.js';
import type { Session } from './batch.js';
import type { BatcherService } from './batcher.service.js';
import { Connection, type SessionHolder } from './connection.js';
import type { IdentifiesService } from './identifies.service.js';
import { Link } from './link.js';
import { translate } from './translate.js';

/** How long frames wait for an earlier one, before it is taken to be lost. */
const OVERTAKEN_FOR_MS = 2000;
/** After these, the same identify would be refused again. */
const REFUSALS = [
  Close.AuthenticationFailed,
  Close.InvalidShard,
  Close.ShardingRequired,
  Close.InvalidAPIVersion,
  Close.InvalidIntents,
  Close.DisallowedIntents,
];
const STALLS_BEFORE_NEW_SESSION = 3;

export interface ShardServices {
  readonly batcher: BatcherService;
  readonly router: InteractionRouterService;
  readonly textCommands: TextCommandRouterService;
  readonly identifies: IdentifiesService;
  readonly isLeaseFresh: () => boolean;
  readonly clock: Clock;
  readonly faults: FaultsService;
  readonly log: Log;
}

/** One shard of the gateway: feeds each of its events to the batcher exactly once, in order. */
export class Shard implements SessionHolder {
  /** The last sequence number taken. A resume replays from the committed one, which may be lower. */
  received: number;
  /** The close code that has stopped it. */
  refusal: Close | undefined;
  tries = 0;
  private stalls = 0;
  private latestLink: Link | undefined;
  private connection: Connection | undefined;
  private closing: Promise<void> | undefined;
  private isReplaying = false;
  private resumeBeganAt = 0;
  /** Frames that came before their turn, by sequence number. */
  private readonly early = new Map<number, GatewayDispatchPayload>();
  private earlySince = 0;

  constructor(
    readonly id: number,
    public session: Session | undefined,
    private readonly options: FetchingStrategyOptions,
    private readonly services: ShardServices,
  ) {
    this.received = session?.committed ?? 0;
  }

  get isReady(): boolean {
    return (this.connection?.isReady ?? false) && !this.isReplaying;
  }

  get link(): Link | undefined {
    return this.isReady ? this.latestLink : undefined;
  }

  get shardCount(): number {
    return this.options.shardCount;
  }

  get intents(): number {
    return this.options.intents;
  }

  get hasMembersIntent(): boolean {
    return (this.intents & GatewayIntentBits.GuildMembers) !== 0;
  }

  connect(): void {
    if (this.connection || this.refusal) return;
    const log = this.services.log;
    const shard = this.id;
    const connection = new Connection(this.id, this.options, this);
    this.connection = connection;

    connection.socket
      .on(On.Hello, () => {
        connection.greeted();
        this.latestLink = undefined;
        // A resume brings them again, and a new session numbers afresh.
        this.early.clear();
        this.isReplaying = this.session !== undefined;
        this.resumeBeganAt = this.isReplaying ? this.services.clock.millis() : 0;
        this.mark('shard_gap');
      })
      .on(On.Ready, (ready) => this.begin(ready))
      .on(On.Dispatch, (payload) => {
        connection.progressed();
        this.take(payload);
      })
      .on(On.Closed, (code) => {
        connection.progressed();
        const refusal = REFUSALS.find((known: number) => known === code);
        if (!refusal) return log.info({ shard, code }, 'Shard closed');
        log.warn({ shard, code }, 'Discord refused a shard');
        this.refusal = refusal;
        void this.disconnect();
      })
      .on(On.SocketError, (error) => log.warn({ shard, err: error }, 'Shard socket failed'))
      .on(On.Error, (error) => {
        if (!this.refusal) this.services.faults.report(error, 'the gateway connection', { shard });
      });
    // The same failure has reached the listener above.
    connection.socket.connect().catch(() => undefined);
  }

  async disconnect(): Promise<void> {
    this.pulse();
    const { connection } = this;
    this.connection = undefined;
    if (connection) this.closing = connection.close();
    await this.closing;
  }

  reconnect(): void {
    this.refusal = undefined;
    void this.disconnect();
    this.connect();
  }

  replaceIfStalled(): void {
    if (!this.connection?.isStalled()) return;
    this.services.log.warn({ shard: this.id }, 'A shard has stalled; connecting afresh');
    this.stalls += 1;
    if (this.stalls >= STALLS_BEFORE_NEW_SESSION) this.session = undefined;
    this.reconnect();
  }

  setPaused(isPaused: boolean): void {
    this.connection?.setPaused(isPaused);
  }

  /** A resume would take the session away from whoever may have the shard by now. */
  mayConnect(): boolean {
    return this.services.isLeaseFresh();
  }

  waitForIdentify(signal: AbortSignal): Promise<void> {
    return this.services.identifies.waitForTurn(this.id, this.options.shardCount, signal);
  }

  /** Records that the shard has been watching until now. */
  pulse(): void {
    if (this.isReady) this.mark('shard_pulse');
  }

  /** Records that nothing has been watched since the last pulse. */
  gap(): void {
    this.mark('shard_gap');
  }

  /** Goes on past frames that never came. */
  skipLostFrames(): void {
    if (this.early.size === 0 || !this.connection?.isReady) return;
    if (performance.now() - this.earlySince < OVERTAKEN_FOR_MS) return;
    const next = [...this.early.keys()].reduce((least, sequence) => Math.min(least, sequence));
    this.services.log.warn({ shard: this.id, after: this.received, next }, 'Frames never came');
    this.received = next - 1;
    this.takeEarly();
  }

  private becomeReady(): void {
    const { connection } = this;
    this.isReplaying = false;
    this.stalls = 0;
    this.latestLink = new Link((frame) => connection?.send(frame), this.services.clock);
  }

  private mark(kind: 'shard_gap' | 'shard_pulse'): void {
    if (this.session)
      this.services.batcher.at(this.session, this.received).events.push({ kind, ...this.stamp() });
  }

  private stamp(): { shardId: number; shardCount: number; at: number } {
    return {
      shardId: this.id,
      shardCount: this.options.shardCount,
      at: this.services.clock.millis(),
    };
  }

  private begin({
    session_id: sessionId,
    resume_gateway_url: resumeUrl,
    guilds,
  }: GatewayReadyDispatchData): void {
    const { shardCount, intents } = this.options;
    // READY is the first event of every session.
    this.received = 1;
    this.becomeReady();
    this.session = {
      shardId: this.id,
      shardCount,
      intents,
      sessionId,
      resumeUrl,
      committed: this.received,
    };
    const guildIds = guilds.map(({ id }) => id);
    this.services.batcher
      .at(this.session, this.received)
      .events.push({ kind: 'shard_ready', guildIds, ...this.stamp() });
    this.services.log.info({ shard: this.id, guilds: guildIds.length }, 'Shard began a session');
  }

  private take(payload: GatewayDispatchPayload): void {
    if (payload.t === GatewayDispatchEvents.Resumed) {
      this.becomeReady();
      this.services.log.info({ shard: this.id }, 'Shard resumed');
    }
    if (payload.s === this.received + 1) {
      this.accept(payload);
      if (this.early.size > 0) this.takeEarly();
    } else if (payload.s > this.received) {
      if (this.early.size === 0) this.earlySince = performance.now();
      this.early.set(payload.s, payload);
    }
  }

  private takeEarly(): void {
    for (;;) {
      const payload = this.early.get(this.received + 1);
      if (!payload) return;
      this.early.delete(payload.s);
      this.earlySince = performance.now();
      this.accept(payload);
    }
  }

  /** A replay can hold the RESUMED of an earlier resume, so that event alone does not end it. */
  private isReplayed(interactionId: string): boolean {
    return this.isReplaying || createdAt(interactionId).getTime() < this.resumeBeganAt;
  }

  private accept(payload: GatewayDispatchPayload): void {
    if (!this.session) return;
    const { batcher, router, textCommands, clock, faults } = this.services;
    this.received = payload.s;
    const batch = batcher.at(this.session, payload.s);

    try {
      if (payload.t === GatewayDispatchEvents.InteractionCreate)
        router.receive(payload.d, this.isReplayed(payload.d.id));
      if (isDispatchWanted(payload.t)) batch.dispatches.push(payload);
      const event = translate(payload, clock.millis());
      if (!event) return;
      batch.add(event);
      const hasText = (this.intents & GatewayIntentBits.MessageContent) !== 0;
      if (hasText && payload.t === GatewayDispatchEvents.MessageCreate)
        textCommands.receive(payload.d);
    } catch (error) {
      faults.report(error, `reading ${payload.t}`, { shard: this.id });
    }
  }
}
