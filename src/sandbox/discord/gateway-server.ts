import {
  GatewayCloseCodes as Close,
  GatewayIntentBits as Intent,
  GatewayOpcodes as Op,
} from 'discord-api-types/v10';
import type { RawData, WebSocket } from 'ws';
import { z } from 'zod';
import { type GatewayHost, GatewaySession } from './gateway-session.js';
import { MemberRequestServer } from './member-requests.js';

const MAX_FRAME_BYTES = 4096;
const MAX_FRAMES_A_MINUTE = 120;
const MAX_GUILDS_A_SHARD = 2500;
const IDENTIFY_WINDOW_MS = 5000;
const PRIVILEGED = Intent.GuildMembers | Intent.GuildPresences | Intent.MessageContent;

const frameSchema = z.object({ op: z.int(), d: z.unknown() });
const identifySchema = z.object({
  token: z.string(),
  intents: z.int().min(0),
  properties: z.object({ os: z.string(), browser: z.string(), device: z.string() }),
  shard: z.tuple([z.int(), z.int()]).default([0, 1]),
});
const resumeSchema = z.object({ token: z.string(), session_id: z.string(), seq: z.int() });

export { type GatewayHost, GatewaySession };

export interface DispatchOptions {
  readonly guildId?: string | undefined;
  /** Only sessions with this intent get the event. */
  readonly intent?: number;
  /** What sessions without the message content intent get in the event's place. */
  readonly withoutContent?: object;
}

/** Discord's gateway: sessions, shards, intents and resumes. */
export class GatewayServer {
  readonly sessions = new Map<string, GatewaySession>();
  identifies = 0;
  resumes = 0;
  /** Identifies that were refused for coming too soon after the last of their bucket. */
  hastyIdentifies = 0;
  /** Privileged intents that are refused although the application's flags claim them. */
  refusedIntents = 0;
  /** A session with fewer shards is closed with 4011, as one with too many guilds is. */
  leastShards = 1;
  readonly memberRequests: MemberRequestServer;
  private readonly lastIdentifyAt = new Map<number, number>();

  constructor(private readonly host: GatewayHost) {
    this.memberRequests = new MemberRequestServer(host);
  }

  dispatch(
    type: string,
    data: object,
    { guildId, intent = 0, withoutContent = data }: DispatchOptions,
  ): void {
    for (const session of this.sessions.values()) {
      if (!session.covers(guildId) || (session.intents & intent) !== intent) continue;
      session.dispatch(type, session.intents & Intent.MessageContent ? data : withoutContent);
    }
  }

  /** Drops every connection without a close code. The sessions can be resumed. */
  cut(): void {
    for (const session of this.sessions.values()) {
      session.socket?.terminate();
      session.socket = undefined;
    }
  }

  /** Ends every session. What happens before the next identify is never delivered. */
  invalidate(): void {
    for (const { socket } of this.sessions.values()) socket?.send(frame(Op.InvalidSession, false));
    this.sessions.clear();
    this.lastIdentifyAt.clear();
  }

  /** Closes every connection with this code. The sessions are kept. */
  closeWith(code: number): void {
    for (const { socket } of this.sessions.values()) socket?.close(code);
  }

  askToReconnect(): void {
    for (const { socket } of this.sessions.values()) socket?.send(frame(Op.Reconnect, null));
  }

  accept(socket: WebSocket, query: URLSearchParams): void {
    if (query.get('v') !== '10') return socket.close(Close.InvalidAPIVersion);
    if (query.get('encoding') !== 'json' || query.has('compress'))
      this.host.violate(`Not modelled: the gateway with ${String(query)}`);

    let sentAt: number[] = [];
    socket.on('error', () => socket.terminate());
    socket.on('message', (raw) => {
      const now = this.host.clock.millis();
      sentAt = [...sentAt.filter((at) => at > now - 60_000), now];
      if (sentAt.length <= MAX_FRAMES_A_MINUTE) return this.receive(socket, raw);
      this.host.violate(`A connection sent over ${MAX_FRAMES_A_MINUTE} frames in a minute`);
      socket.close(Close.RateLimited);
    });
    socket.on('close', (code) => {
      const session = this.sessionOn(socket);
      if (!session) return;
      session.socket = undefined;
      if (code === 1000 || code === 1001) this.sessions.delete(session.id);
    });
    socket.send(frame(Op.Hello, { heartbeat_interval: this.host.heartbeatMs }));
  }

  private sessionOn(socket: WebSocket): GatewaySession | undefined {
    return [...this.sessions.values()].find((session) => session.socket === socket);
  }

  private receive(socket: WebSocket, raw: RawData): void {
    try {
      if (!Buffer.isBuffer(raw) || raw.length > MAX_FRAME_BYTES)
        throw new Error('The frame is too large.');
      const { op, d } = frameSchema.parse(JSON.parse(raw.toString()));
      const handlers: Record<number, (() => void) | undefined> = {
        [Op.Heartbeat]: () => socket.send(frame(Op.HeartbeatAck, null)),
        [Op.Identify]: () => this.identify(socket, identifySchema.parse(d)),
        [Op.Resume]: () => this.resume(socket, resumeSchema.parse(d)),
        [Op.RequestGuildMembers]: () => {
          const session = this.sessionOn(socket);
          if (session) this.memberRequests.answer(session, d);
          else socket.close(Close.NotAuthenticated);
        },
      };
      const handle = handlers[op];
      if (handle) return handle();
      this.host.violate(`Not modelled: gateway opcode ${op}`);
      socket.close(this.sessionOn(socket) ? Close.UnknownOpcode : Close.NotAuthenticated);
    } catch (error) {
      this.host.violate(`A gateway frame could not be read: ${String(error)}`);
      socket.close(Close.DecodeError);
    }
  }

  private identify(
    socket: WebSocket,
    { token, intents, shard: [shardId, shardCount] }: z.infer<typeof identifySchema>,
  ): void {
    if (this.sessionOn(socket)) return socket.close(Close.AlreadyAuthenticated);
    if (token !== this.host.token) return socket.close(Close.AuthenticationFailed);
    if (shardId < 0 || shardId >= shardCount) return socket.close(Close.InvalidShard);
    if (intents & this.refusedIntents) return socket.close(Close.DisallowedIntents);
    if (intents & PRIVILEGED & ~this.host.grantedIntents) {
      this.host.violate('An identify asked for an intent that the application was not granted');
      return socket.close(Close.DisallowedIntents);
    }
    const session = new GatewaySession(shardId, shardCount, intents, this.host.replayLimit);
    if (shardCount < this.leastShards || this.host.guildIdsOf(session).length > MAX_GUILDS_A_SHARD)
      return socket.close(Close.ShardingRequired);

    const bucket = shardId % this.host.maxConcurrency;
    if (Date.now() - (this.lastIdentifyAt.get(bucket) ?? 0) < IDENTIFY_WINDOW_MS) {
      this.hastyIdentifies += 1;
      return socket.send(frame(Op.InvalidSession, false));
    }
    this.lastIdentifyAt.set(bucket, Date.now());

    this.identifies += 1;
    session.socket = socket;
    this.sessions.set(session.id, session);
    this.host.greet(session);
  }

  private resume(
    socket: WebSocket,
    { token, session_id: id, seq }: z.infer<typeof resumeSchema>,
  ): void {
    if (token !== this.host.token) return socket.close(Close.AuthenticationFailed);
    const session = this.sessions.get(id);
    if (session && seq > session.sequence) return socket.close(Close.InvalidSeq);
    if (session && session.intents & PRIVILEGED & (~this.host.grantedIntents | this.refusedIntents))
      return socket.close(Close.DisallowedIntents);
    const missed = session?.framesAfter(seq);
    if (!session || !missed) {
      this.sessions.delete(id);
      return socket.send(frame(Op.InvalidSession, false));
    }

    this.resumes += 1;
    session.socket?.terminate();
    session.socket = socket;
    for (const missedFrame of missed) socket.send(missedFrame);
    session.dispatch('RESUMED', {});
  }
}

function frame(op: Op, d: unknown): string {
  return JSON.stringify({ op, d, s: null, t: null });
}
