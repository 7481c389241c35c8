import { randomUUID } from 'node:crypto';
import { GatewayOpcodes as Op } from 'discord-api-types/v10';
import type { WebSocket } from 'ws';
import type { Clock } from '../../platform/index.js';
import type { GuildState } from './state.js';

export class GatewaySession {
  readonly id = randomUUID();
  sequence = 0;
  socket: WebSocket | undefined;
  /** The latest frames, for a resume. */
  private readonly frames: string[] = [];

  constructor(
    readonly shardId: number,
    readonly shardCount: number,
    readonly intents: number,
    private readonly replayLimit: number,
  ) {}

  /** Events without a guild reach shard 0 alone. */
  covers(guildId: string | undefined): boolean {
    return Number((BigInt(guildId ?? 0) >> 22n) % BigInt(this.shardCount)) === this.shardId;
  }

  /** Numbers an event and keeps it for a resume, without sending it. */
  record(type: string, data: object): string {
    this.sequence += 1;
    const frame = JSON.stringify({ t: type, s: this.sequence, op: Op.Dispatch, d: data });
    this.frames.push(frame);
    if (this.frames.length > this.replayLimit * 2) this.frames.splice(0, this.replayLimit);
    return frame;
  }

  dispatch(type: string, data: object): void {
    const frame = this.record(type, data);
    this.socket?.send(frame);
  }

  /** Nothing if they are no longer kept. */
  framesAfter(sequence: number): string[] | undefined {
    const missed = this.sequence - sequence;
    return missed > Math.min(this.replayLimit, this.frames.length)
      ? undefined
      : this.frames.slice(this.frames.length - missed);
  }
}

export interface GatewayHost {
  readonly token: string;
  readonly clock: Clock;
  readonly guilds: ReadonlyMap<string, GuildState>;
  readonly grantedIntents: number;
  readonly maxConcurrency: number;
  readonly heartbeatMs: number;
  readonly replayLimit: number;
  guildIdsOf(session: GatewaySession): string[];
  /** Sends READY and the guilds. */
  greet(session: GatewaySession): void;
  violate(what: string): void;
}
