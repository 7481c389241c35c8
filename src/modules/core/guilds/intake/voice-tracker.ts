import { calculateShardId } from 'discord.js';
import type {
  DiscordEvent,
  MemberProfile,
  ShardEvent,
  VoiceInfo,
} from '../../../../platform/index.js';
import { MemberMap } from '../member-map.js';
import type { MemberKey } from './member.store.js';

export interface Occupant extends MemberKey {
  readonly channelId: string;
  readonly isMuted: boolean;
  readonly isDeafened: boolean;
  readonly isStreaming: boolean;
  readonly isBot: boolean;
  readonly isBoosting: boolean;
  readonly roleIds: readonly string[];
  countedUntil: number;
}

export interface Stay {
  readonly occupant: Occupant;
  readonly from: number;
  readonly to: number;
  readonly isAlone: boolean;
}

function isOnShard(guildId: string, { shardId, shardCount }: ShardEvent): boolean {
  return calculateShardId(guildId, shardCount) === shardId;
}

/** Plays a batch's events over who was in voice, and cuts the observed time into stays. */
export class VoiceTracker {
  readonly stays: Stay[] = [];
  /** The new state of each member whose row must change: `undefined` if they left voice. */
  readonly changes = new MemberMap<MemberKey & { occupant: Occupant | undefined }>();
  private readonly occupants = new MemberMap<Occupant>();

  constructor(occupants: readonly Occupant[]) {
    for (const occupant of occupants)
      this.occupants.set(occupant.guildId, occupant.userId, occupant);
  }

  channelOf(guildId: string, userId: string): string | undefined {
    return this.occupants.get(guildId, userId)?.channelId;
  }

  apply(event: DiscordEvent): void {
    switch (event.kind) {
      case 'voice':
        return this.move(event.guildId, event.voice, event.member, event.at);
      case 'guild_available':
        this.occupants.in(event.guildId).forEach((occupant) => this.remove(occupant));
        for (const voice of event.guild.voice) {
          const member = event.guild.members.find(({ userId }) => userId === voice.userId);
          this.move(event.guildId, voice, member, event.at);
        }
        return;
      case 'guild_outage':
      case 'guild_left':
        this.count(this.occupants.in(event.guildId), event.at);
        return this.occupants.in(event.guildId).forEach((occupant) => this.remove(occupant));
      case 'shard_ready':
        return this.onShard(event).forEach((occupant) => this.remove(occupant));
      case 'shard_gap':
        return this.onShard(event).forEach((occupant) => this.advance(occupant, event.at));
      case 'shard_pulse':
        return this.count(this.onShard(event), event.at);
      default:
    }
  }

  private onShard(event: ShardEvent): Occupant[] {
    return this.occupants.values().filter(({ guildId }) => isOnShard(guildId, event));
  }

  /** A move can leave someone alone, or end that, so both channels are counted up to it. */
  private move(
    guildId: string,
    voice: VoiceInfo,
    member: MemberProfile | undefined,
    at: number,
  ): void {
    const before = this.occupants.get(guildId, voice.userId);
    const affected = [before?.channelId, voice.channelId];
    this.count(
      this.occupants.in(guildId).filter(({ channelId }) => affected.includes(channelId)),
      at,
    );

    if (before) this.remove(before);
    if (!voice.channelId) return;
    const { isBot = false, isBoosting = false, roleIds = [] } = member ?? before ?? {};
    const occupant = {
      ...voice,
      guildId,
      channelId: voice.channelId,
      isBot,
      isBoosting,
      roleIds,
      countedUntil: at,
    };
    this.occupants.set(guildId, voice.userId, occupant);
    this.advance(occupant, at);
  }

  /** Takes whole channels. */
  private count(occupants: readonly Occupant[], to: number): void {
    const people = occupants.filter(({ isBot }) => !isBot);
    for (const company of Map.groupBy(people, ({ channelId }) => channelId).values()) {
      for (const occupant of company) {
        if (to <= occupant.countedUntil) continue;
        this.stays.push({
          occupant,
          from: occupant.countedUntil,
          to,
          isAlone: company.length === 1,
        });
        this.advance(occupant, to);
      }
    }
  }

  private advance(occupant: Occupant, to: number): void {
    const { guildId, userId } = occupant;
    occupant.countedUntil = Math.max(occupant.countedUntil, to);
    this.changes.set(guildId, userId, { guildId, userId, occupant });
  }

  private remove({ guildId, userId }: Occupant): void {
    this.occupants.delete(guildId, userId);
    this.changes.set(guildId, userId, { guildId, userId, occupant: undefined });
  }
}
