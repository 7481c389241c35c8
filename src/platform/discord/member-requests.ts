import { Hook } from '../features/hooks.service.js';
import type { SystemContext } from '../tenancy/context.js';

/** A signal that a member request may be due. */
export const MEMBER_REQUESTS_CHANGED = 'member_requests';

/** A question for the gateway. Its answer arrives as `member_chunk` events with the same nonce. */
export interface MemberRequest {
  readonly guildId: string;
  readonly nonce: string;
  /** At most 100. None asks for the whole list. */
  readonly userIds: readonly string[];
}

/** A connected shard that has replayed what it missed. */
export interface OpenShard {
  readonly shardId: number;
  readonly shardCount: number;
  /** Changes whenever the shard connects. A request sent on an earlier connection may be lost. */
  readonly connectionId: string;
  /** Every event that arrived before this instant is committed. */
  readonly committedUntil: Date;
  readonly hasMembersIntent: boolean;
  /** How many requests it can send at once, and how many of those need not be urgent. */
  readonly room: number;
  readonly routineRoom: number;
}

/** Listeners return the requests to send, which the shard does once the transaction commits. */
export const memberRequestsDue = new Hook<[tx: SystemContext, shard: OpenShard], MemberRequest[]>();
