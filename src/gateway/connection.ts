import { setTimeout as sleep } from 'node:timers/promises';
import {
  type FetchingStrategyOptions,
  type IContextFetchingStrategy,
  type SessionInfo,
  WebSocketShard,
  WebSocketShardStatus,
} from '@discordjs/ws';
import { WebSocket } from 'ws';
import type { Session } from './batch.js';

/** Any code but 1000 and 1001 leaves the session open for a resume. */
const KEEP_SESSION = 4200;
const TRIES_AT_RESUME_URL = 3;
const CLOSE_WITHIN_MS = 3000;

export interface SessionHolder {
  session: Session | undefined;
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

  constructor(
    shardId: number,
    readonly options: FetchingStrategyOptions,
    private readonly holder: SessionHolder,
  ) {
    this.socket = new WebSocketShard(this, shardId);
  }

  get isReady(): boolean {
    return !this.isClosed && this.socket.status === WebSocketShardStatus.Ready;
  }

  /** Unread frames then wait in TCP, not in this process's memory. */
  setPaused(isPaused: boolean): void {
    // The library has no flow control of its own, and keeps its socket private.
    const socket: unknown = Reflect.get(this.socket, 'connection');
    if (!(socket instanceof WebSocket)) return;
    if (isPaused) socket.pause();
    else socket.resume();
  }

  greeted(): void {
    this.isGreeted = true;
  }

  retrieveSessionInfo(): SessionInfo | null | Promise<SessionInfo | null> {
    if (this.socket.status === WebSocketShardStatus.Idle) {
      // The library reconnects on a timer that closing does not cancel. It stops here.
      if (this.isClosed) return new Promise<never>(() => undefined);
      if (!this.holder.mayConnect()) return sleep(100).then(() => this.retrieveSessionInfo());
      this.unanswered = this.isGreeted ? 0 : this.unanswered + 1;
      this.isGreeted = false;
    }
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
    return this.holder.waitForIdentify(signal);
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
