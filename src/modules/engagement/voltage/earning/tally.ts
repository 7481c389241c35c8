import { createdAt, MINUTE, SECOND } from '../../../../platform/index.js';
import type { GuildActivity, ReactionActivity, VoiceSpan } from '../../../core/guilds/index.js';
import type { VoltageSettings } from '../voltage.feature.js';
import { OLDEST_EARNING_MESSAGE_MS, worthOfMinute, worthOfPost } from './rules.js';

export interface OpenCycle {
  readonly guildId: string;
  readonly number: number;
  readonly startsAt: number;
  readonly endsAt: number;
}

/** What a member's next earning depends on. */
export interface Pace {
  lastReactionAt: number | null;
  voiceRestMs: number;
}

export interface Gain extends Pace {
  readonly guildId: string;
  readonly cycle: number;
  readonly userId: string;
  voltage: number;
  reachedAt: number | null;
  /** Whether `voiceRestMs` is new. */
  hasVoice: boolean;
}

export interface SourceGain {
  readonly guildId: string;
  readonly cycle: number;
  readonly channelId: string;
  readonly source: string;
  voltage: number;
}

/** Adds up what one guild's reactions, voice time and awards earn in one batch. It touches no database. */
export class Tally {
  readonly gains: Gain[] = [];
  readonly sources: SourceGain[] = [];
  readonly newReactions: { guildId: string; userId: string; messageId: string }[] = [];
  readonly paces = new Map<string, Pace>();
  /** `user:message` of each reaction that has earned. */
  readonly countedReactions = new Set<string>();
  private readonly inOpenCycle = new Map<string, Gain>();
  private readonly inNextCycle = new Map<string, Gain>();
  readonly cooldownMs: number;

  constructor(
    readonly cycle: OpenCycle,
    readonly settings: VoltageSettings,
    readonly mayEarn: (userId: string) => boolean,
  ) {
    // At least a millisecond, so that an event delivered twice still earns once.
    this.cooldownMs = Math.max(1, settings.cooldown_seconds * SECOND);
  }

  add({ reactions, voice }: Pick<GuildActivity, 'reactions' | 'voice'>): this {
    for (const reaction of reactions)
      if (this.mayEarn(reaction.member.userId)) this.reaction(reaction);
    for (const span of voice) if (this.mayEarn(span.userId)) this.voice(span);
    return this;
  }

  private reaction(reaction: ReactionActivity): void {
    const { member, at, messageId } = reaction;
    const { userId } = member;
    const worth = worthOfPost(this.settings, this.settings.reaction_voltage, reaction);
    const pace = this.paceOf(userId);
    if (worth === 0 || reaction.authorId === userId || this.isCooling(pace.lastReactionAt, at))
      return;
    if (at - createdAt(messageId).getTime() > OLDEST_EARNING_MESSAGE_MS) return;
    if (this.countedReactions.has(`${userId}:${messageId}`)) return;

    this.countedReactions.add(`${userId}:${messageId}`);
    this.newReactions.push({ guildId: this.cycle.guildId, userId, messageId });
    this.earn(userId, at, worth, 'reaction', reaction.channelId).lastReactionAt =
      pace.lastReactionAt = at;
  }

  private voice(span: VoiceSpan): void {
    const worth = worthOfMinute(this.settings, span);
    if (worth === 0) return;
    const { from, to } = span;
    const cut = Math.min(Math.max(this.cycle.endsAt, from), to);
    if (cut > from) this.voiceTime(span, worth, from, cut);
    if (to > cut) this.voiceTime(span, worth, cut, to);
  }

  /** Voltage that no rule limits, such as a game's prize. */
  earn(userId: string, at: number, voltage: number, source: string, channelId: string): Gain {
    const gain = this.gainOf(userId, at);
    if (voltage === 0) return gain;
    gain.voltage += voltage;
    gain.reachedAt = Math.max(gain.reachedAt ?? at, at);

    const known = this.sources.find(
      (total) =>
        total.channelId === channelId && total.source === source && total.cycle === gain.cycle,
    );
    if (known) known.voltage += voltage;
    else
      this.sources.push({
        guildId: gain.guildId,
        cycle: gain.cycle,
        channelId,
        source,
        voltage,
      });
    return gain;
  }

  private voiceTime(
    { userId, channelId }: VoiceSpan,
    worth: number,
    from: number,
    to: number,
  ): void {
    const pace = this.paceOf(userId);
    const time = pace.voiceRestMs + to - from;
    const gain = this.earn(userId, to - 1, Math.floor(time / MINUTE) * worth, 'voice', channelId);
    gain.voiceRestMs = pace.voiceRestMs = time % MINUTE;
    gain.hasVoice = true;
  }

  private isCooling(lastAt: number | null, at: number): boolean {
    return lastAt !== null && at < lastAt + this.cooldownMs;
  }

  private paceOf(userId: string): Pace {
    let pace = this.paces.get(userId);
    if (!pace) {
      pace = { lastReactionAt: null, voiceRestMs: 0 };
      this.paces.set(userId, pace);
    }
    return pace;
  }

  /** What happens after the cycle's end belongs to the next, even if this one is not closed yet. */
  private gainOf(userId: string, at: number): Gain {
    const isNext = at >= this.cycle.endsAt;
    const gains = isNext ? this.inNextCycle : this.inOpenCycle;
    let gain = gains.get(userId);
    if (!gain) {
      gain = {
        guildId: this.cycle.guildId,
        cycle: this.cycle.number + Number(isNext),
        userId,
        voltage: 0,
        reachedAt: null,
        lastReactionAt: null,
        voiceRestMs: 0,
        hasVoice: false,
      };
      gains.set(userId, gain);
      this.gains.push(gain);
    }
    return gain;
  }
}
