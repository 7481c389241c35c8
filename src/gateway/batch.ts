import type { GatewayDispatchPayload } from 'discord-api-types/v10';
import { type DiscordEvent, newId } from '../platform/index.js';

export interface Session {
  readonly shardId: number;
  readonly shardCount: number;
  readonly intents: number;
  readonly sessionId: string;
  readonly resumeUrl: string;
  /** The last sequence number whose effects are in the database. */
  committed: number;
}

/** Events that commit together, with the place that each shard has then reached. */
export class Batch {
  readonly id = newId();
  readonly events: DiscordEvent[] = [];
  /** Events with no plain form that a module asked for. */
  readonly dispatches: GatewayDispatchPayload[] = [];
  readonly places = new Map<number, { session: Session; sequence: number }>();
  /** By `performance.now`. */
  sealedAt = 0;
  private listedMembers = 0;

  /** Each member in a chunk counts as an event, since it takes as much memory and work. */
  get size(): number {
    return this.events.length + this.dispatches.length + this.listedMembers;
  }

  add(event: DiscordEvent): void {
    this.events.push(event);
    if (event.kind === 'member_chunk') this.listedMembers += event.members.length;
  }

  reach(session: Session, sequence: number): void {
    const place = this.places.get(session.shardId);
    if (place?.session === session) place.sequence = sequence;
    else this.places.set(session.shardId, { session, sequence });
  }
}
