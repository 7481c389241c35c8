import { randomUUID } from 'node:crypto';
import { GatewayOpcodes, type GatewaySendPayload } from 'discord-api-types/v10';
import { type Clock, type MemberRequest, SECOND } from '../platform/index.js';

/** Discord's minute, and some for the way there. */
const WINDOW_MS = 62 * SECOND;
/** Of Discord's 120 frames. The rest is for heartbeats, and for frames that arrive bunched. */
const REQUESTS_A_WINDOW = 108;
const KEPT_FOR_URGENT = 8;

/** A shard's connection, from its READY or RESUMED until it drops, and the frames sent on it. */
export class Link {
  readonly id = randomUUID();
  /** By `performance.now`. */
  readonly since = performance.now();
  private sentAt: number[] = [];

  constructor(
    private readonly send: (frame: GatewaySendPayload) => void,
    private readonly clock: Clock,
  ) {}

  room(): { room: number; routineRoom: number } {
    const windowStart = this.clock.millis() - WINDOW_MS;
    this.sentAt = this.sentAt.filter((at) => at > windowStart);
    const room = REQUESTS_A_WINDOW - this.sentAt.length;
    return { room, routineRoom: Math.max(0, room - KEPT_FOR_URGENT) };
  }

  requestMembers({ guildId, nonce, userIds }: MemberRequest): void {
    this.sentAt.push(this.clock.millis());
    const who = userIds.length > 0 ? { user_ids: [...userIds] } : { query: '', limit: 0 };
    this.send({ op: GatewayOpcodes.RequestGuildMembers, d: { guild_id: guildId, nonce, ...who } });
  }
}
