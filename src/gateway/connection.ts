import { setTimeout as sleep } from 'node:timers/promises';
import {
  type FetchingStrategyOptions,
  type IContextFetchingStrategy,
  type SessionInfo,
  WebSocketShard,
  WebSocketShardStatus,
} from '@discordjs/ws';
import type { GatewaySendPayload } from 'discord-api-types/v10';
import { WebSocket } from 'ws';
import { SECOND } from '../platform/index.js';
import type { Session } from './batch.js';

/** Any code but 1000 and 1001 leaves the session open for a resume. */
const KEEP_SESSION = 4200;
const TRIES_AT_RESUME_URL = 3;
const CLOSE_WITHIN_MS = 3000;
const TRIES_WITHOUT_PAUSE = 6;
const LONGEST_PAUSE_MS = 30 * SECOND;
/** A connection that worked for this long has ended a run of failures. */
const STEADY_AFTER_MS = 5 * SECOND;
/** The library reconnects half a second after a close, if it ever does. */
const STALLED_WHEN_CLOSED_MS = 3 * SECOND;
const STALLED_AFTER_MS = 75 * SECOND;

/** The pause before a try, so that a Discord that keeps closing is not hurried. */
function pauseBefore(tries: number): number {
  if (tries <= TRIES_WITHOUT_PAUSE) return 0;
  return Math.min(SECOND * 2 ** (tries - TRIES_WITHOUT_PAUSE), LONGEST_PAUSE_MS);
}

export interface SessionHolder {
  session: Session | undefined;
  /** Tries to connect since a connection was last steady. */
  tries: number;
  mayConnect(): boolean;
  waitForIdentify(signal: AbortSignal): Promise<void>;
}

/**
 * One `@discordjs/ws` socket, from opening to `close`. It is only ever told the committed sequence
 * number, so heartbeats and resumes acknowledge nothing that is not stored.
 */
export class Connection implements IContextFetchingStrategy {
  readonly socket: WebSocketShard;
  private isGreeted = false;
  private isClosed = false;
  /** Connections in a row that got no HELLO. */
  private unanswered = 0;
  /** Waits that Galvan itself imposes, which are no stall. */
  private waits = 0;
  private progressAt = performance.now();
  private startedAt = performance.now();

  constructor(
    shardId: number,
    readonly options: FetchingStrategyOptions,
    private readonly holder: SessionHolder,
  ) {
    this.socket = new WebSocketShard(this, shardId);
  }

  get isReady(): boolean {
    return (
      !this.isClosed &&
      this.socket.status === WebSocketShardStatus.Ready &&
      this.wire?.readyState === WebSocket.OPEN
    );
  }

  /** The library has no flow control of its own, and keeps its socket private. */
  private get wire(): WebSocket | undefined {
    const wire: unknown = Reflect.get(this.socket, 'connection');
    return wire instanceof WebSocket ? wire : undefined;
  }

  /** Whether the library has stopped short of a working connection. Ask several times a second. */
  isStalled(): boolean {
    if (this.isReady && performance.now() - this.startedAt > STEADY_AFTER_MS) this.holder.tries = 0;
    if (this.isReady || this.waits > 0) this.progressed();
    const isDown = this.wire?.readyState === WebSocket.CLOSED;
    return (
      performance.now() - this.progressAt > (isDown ? STALLED_WHEN_CLOSED_MS : STALLED_AFTER_MS)
    );
  }

  progressed(): void {
    this.progressAt = performance.now();
  }

  /** Past the library's queue, which would keep the frame for a later connection. */
  send(frame: GatewaySendPayload): void {
    this.wire?.send(JSON.stringify(frame));
  }

  /** Unread frames then wait in TCP, not in this process's memory. */
  setPaused(isPaused: boolean): void {
    if (isPaused) this.wire?.pause();
    else this.wire?.resume();
  }

  greeted(): void {
    this.isGreeted = true;
    this.progressed();
  }

  retrieveSessionInfo(): SessionInfo | null | Promise<SessionInfo | null> {
    if (this.socket.status !== WebSocketShardStatus.Idle) return this.sessionInfo();
    return this.waitFor(this.turnToConnect()).then(() => this.sessionInfo());
  }

  private async turnToConnect(): Promise<void> {
    this.holder.tries += 1;
    const pauseMs = pauseBefore(this.holder.tries);
    if (pauseMs > 0) await sleep(pauseMs, undefined, { ref: false });
    while (!this.isClosed && !this.holder.mayConnect()) await sleep(100);
    // The library reconnects on a timer that closing does not cancel. It stops here.
    if (this.isClosed) await new Promise<never>(() => undefined);
    this.unanswered = this.isGreeted ? 0 : this.unanswered + 1;
    this.isGreeted = false;
  }

  private sessionInfo(): SessionInfo | null {
    const { session } = this.holder;
    if (!session) return null;
    const { shardId, shardCount, sessionId, resumeUrl, committed } = session;
    // A session's own address may be gone for good. The main one resumes it, or says that it cannot.
    const resumeURL =
      this.unanswered > TRIES_AT_RESUME_URL ? this.options.gatewayInformation.url : resumeUrl;
    return { shardId, shardCount, sessionId, resumeURL, sequence: committed };
  }

  /** The library also forgets a session when it cannot connect, or is closed. Discord has not. */
  updateSessionInfo(_shardId: number, info: SessionInfo | null): void {
    if (!info && this.isGreeted && !this.isClosed) this.holder.session = undefined;
  }

  waitForIdentify(_shardId: number, signal: AbortSignal): Promise<void> {
    return this.waitFor(this.holder.waitForIdentify(signal));
  }

  private async waitFor(turn: Promise<void>): Promise<void> {
    this.waits += 1;
    try {
      await turn;
    } finally {
      this.waits -= 1;
      this.startedAt = performance.now();
      this.progressed();
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.setPaused(false);
    const deadline = Date.now() + CLOSE_WITHIN_MS;
    // Destroyed in the middle of its handshake, a socket would be left open.
    while (
      this.socket.status === WebSocketShardStatus.Connecting &&
      !this.isGreeted &&
      Date.now() < deadline
    ) {
      await sleep(20);
    }
    const closing = this.socket.destroy({ code: KEEP_SESSION, reason: 'Will resume' });
    await Promise.race([closing, sleep(CLOSE_WITHIN_MS, undefined, { ref: false })]);
  }
}
