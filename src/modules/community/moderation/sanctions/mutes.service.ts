import { Injectable } from '@nestjs/common';
import { Clock, type GuildContext } from '../../../../platform/index.js';
import { GuildDirectoryService } from '../../../core/guilds/index.js';
import { type Case, type CaseDraft } from '../cases/case.entities.js';
import { CasesService } from '../cases/cases.service.js';
import { type Target, SanctionTargetsService } from '../members/sanction-targets.service.js';
import { notMuted } from '../moderation.errors.js';
import type { Step } from './pending-actions.service.js';
import {
  afterReturn,
  afterWithdrawal,
  endOf,
  isSameTimeout,
  longestOf,
  timeoutOf,
} from './timeouts.js';

/** Decides, in the member's turn, what a mute or its end does to their timeout in Discord. */
@Injectable()
export class MutesService {
  constructor(
    private readonly cases: CasesService,
    private readonly targets: SanctionTargetsService,
    private readonly directory: GuildDirectoryService,
    private readonly clock: Clock,
  ) {}

  /** When the last of their mutes ends. */
  async mutedUntil(ctx: GuildContext, userId: string): Promise<Date | null> {
    return this.ifAhead(longestOf(await this.cases.active(ctx, userId, ['mute'])));
  }

  /** A timeout only ever gets longer by a mute. */
  async toMute(ctx: GuildContext, target: Target, mute: CaseDraft): Promise<Step> {
    const member = await this.targets.current(ctx, target);
    const current = member ? timeoutOf(member) : await this.lastKnownTimeout(ctx, target.userId);
    const active = await this.cases.active(ctx, target.userId, ['mute']);
    const awaited = await this.cases.awaitingReturn(ctx, target.userId);
    const staying = afterReturn(current, awaited, active);
    const isByHand = !active.some((other) => isSameTimeout(staying, endOf(other)));
    const facts = { earlierTimeout: isByHand ? this.ifAhead(staying) : null };
    if (!member) return { call: 'on_return', facts };

    // A mute that would outlast the timeout was cut short in Discord, and must not come back.
    for (const other of active) {
      const isCutShort = endOf(other) > Math.max(staying, this.clock.millis());
      if (isCutShort && !isSameTimeout(staying, endOf(other)))
        await this.cases.end(ctx, { id: other.id }, 'lifted', { isByHand: true });
    }
    // What awaited their return is about to be applied, and this mute must count in that.
    if (staying !== current) return { call: 'on_return', facts };
    return { call: endOf(mute) > current ? 'now' : 'none', facts };
  }

  async toUnmute(ctx: GuildContext, target: Target): Promise<Step> {
    const { userId, userName } = target;
    const member = await this.targets.current(ctx, target);
    const active = await this.cases.active(ctx, userId, ['mute']);
    const current = member
      ? timeoutOf(member)
      : Math.max(await this.lastKnownTimeout(ctx, userId), longestOf(active));
    if (!this.ifAhead(afterReturn(current, await this.cases.awaitingReturn(ctx, userId), active)))
      throw notMuted(`${userName} is not muted.`);
    return { call: member ? 'now' : 'on_return' };
  }

  async toWithdraw(ctx: GuildContext, target: Target, mute: Case): Promise<Step> {
    const member = await this.targets.current(ctx, target);
    if (!member) return { call: 'on_return' };
    const active = await this.cases.active(ctx, target.userId, ['mute']);
    const current = timeoutOf(member);
    const others = active.filter(({ id }) => id !== mute.id);
    const wanted = afterWithdrawal(current, [mute], others);
    if (wanted === current || !this.ifAhead(current)) return { call: 'none' };
    return { call: 'now', facts: { expiresAt: this.ifAhead(wanted) } };
  }

  /** Discord keeps the timeout of someone who has left, and does not show it. */
  private async lastKnownTimeout(ctx: GuildContext, userId: string): Promise<number> {
    return (await this.directory.member(ctx, userId))?.timedOutUntil?.getTime() ?? 0;
  }

  private ifAhead(until: number): Date | null {
    return until > this.clock.millis() ? new Date(until) : null;
  }
}
