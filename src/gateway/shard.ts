import {
  type FetchingStrategyOptions,
  type IIdentifyThrottler,
  WebSocketShardEvents as On,
} from '@discordjs/ws';
import {
  GatewayDispatchEvents,
  type GatewayDispatchPayload,
  type GatewayReadyDispatchData,
} from 'discord-api-types/v10';
import {
  type Clock,
  type Faults,
  type InteractionRouter,
  isDispatchWanted,
  type Log,
} from '../platform/index.js';
import type { Session } from './batch.js';
import type { Batcher } from './batcher.js';
import { Connection, type SessionHolder } from './connection.js';
import { translate } from './translate.js';

export interface ShardServices {
  readonly batcher: Batcher;
  readonly router: InteractionRouter;
  readonly throttler: IIdentifyThrottler;
  readonly clock: Clock;
  readonly faults: Faults;
  readonly log: Log;
}

/** One shard of the gateway: feeds each of its events to the batcher exactly once. */
export class Shard implements SessionHolder {
  /** The last sequence number taken. A resume replays from the committed one, which may be lower. */
  received: number;
  private connection: Connection | undefined;
  private isReplaying = false;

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

  connect(): void {
    if (this.connection) return;
    const log = this.services.log;
    const shard = this.id;
    const connection = new Connection(this.id, this.options, this);
    this.connection = connection;

    connection.socket
      .on(On.Hello, () => {
        connection.greeted();
        this.isReplaying = this.session !== undefined;
        this.mark('shard_gap');
      })
      .on(On.Ready, (ready) => this.begin(ready))
      .on(On.Dispatch, (payload) => this.take(payload))
      .on(On.Closed, (code) => log.info({ shard, code }, 'Shard closed'))
      .on(On.SocketError, (error) => log.warn({ shard, err: error }, 'Shard socket failed'))
      .on(On.Error, (error) =>
        this.services.faults.report(error, 'the gateway connection', { shard }),
      );
    // The same failure has reached the listener above.
    connection.socket.connect().catch(() => undefined);
  }

  async disconnect(): Promise<void> {
    this.pulse();
    const { connection } = this;
    this.connection = undefined;
    await connection?.close();
  }

  setPaused(isPaused: boolean): void {
    this.connection?.setPaused(isPaused);
  }

  waitForIdentify(signal: AbortSignal): Promise<void> {
    return this.services.throttler.waitForIdentify(this.id, signal);
  }

  /** Records that the shard has been watching until now. */
  pulse(): void {
    if (this.isReady) this.mark('shard_pulse');
  }

  /** Records that nothing has been watched since the last pulse. */
  gap(): void {
    this.mark('shard_gap');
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
    this.isReplaying = false;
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
    const { batcher, router, clock, faults, log } = this.services;
    if (payload.t === GatewayDispatchEvents.Resumed) {
      this.isReplaying = false;
      log.info({ shard: this.id }, 'Shard resumed');
    }
    if (!this.session || payload.s <= this.received) return;
    this.received = payload.s;
    const batch = batcher.at(this.session, payload.s);

    try {
      if (payload.t === GatewayDispatchEvents.InteractionCreate)
        router.receive(payload.d, this.isReplaying);
      if (isDispatchWanted(payload.t)) batch.dispatches.push(payload);
      const event = translate(payload, clock.millis());
      if (event) batch.events.push(event);
    } catch (error) {
      faults.report(error, `reading ${payload.t}`, { shard: this.id });
    }
  }
}
