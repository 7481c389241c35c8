import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  Blocked,
  defineJob,
  discordRefused,
  type GuildContext,
  Handles,
  id,
  invalidRequest,
  isRefusal,
  MINUTE,
  On,
  OutboxService,
  Refusal,
  RetryLater,
  SECOND,
  withEffect,
} from '../../../../platform/index.js';
import { BANS, type Case, type CaseStatus, isMadeInDiscord } from '../cases/case.entities.js';
import { CasesService, type CaseFilter, caseWritten } from '../cases/cases.service.js';
import type { Withdrawal } from '../cases/case.views.js';
import { SanctionTargetsService } from '../members/sanction-targets.service.js';
import { caseNotActive } from '../moderation.errors.js';
import { PendingActionsService, type Step } from './pending-actions.service.js';
import { DiscordSanctionsService } from './discord-sanctions.service.js';
import { MutesService } from './mutes.service.js';
import { SanctionsService } from './sanctions.service.js';

const WITHDRAWN_AT_ONCE = 50;

const expireCase = defineJob({
  name: 'moderation.expire_case',
  title: 'Ending a temporary ban or a mute',
  payload: z.object({ caseId: id }),
  maxAttempts: Infinity,
});

/** Ends cases, by withdrawal or by time, and undoes on Discord what they hold in force. */
@Injectable()
export class CaseEndingsService {
  constructor(
    private readonly cases: CasesService,
    private readonly actions: PendingActionsService,
    private readonly sanctions: SanctionsService,
    private readonly discordSanctions: DiscordSanctionsService,
    private readonly mutes: MutesService,
    private readonly targets: SanctionTargetsService,
    private readonly outbox: OutboxService,
  ) {}

  async withdraw(ctx: GuildContext, caseId: string): Promise<Case> {
    const record = await this.active(ctx, caseId);
    const target = await this.targets.below(ctx, record.userId);
    if (record.type === 'mute')
      await this.undo(ctx, record, 'withdrawn', () => this.mutes.toWithdraw(ctx, target, record));
    else if (BANS.includes(record.type))
      await this.undo(ctx, record, 'withdrawn', () => this.toUnban(ctx, record));
    else await this.cases.end(ctx, { id: caseId }, 'withdrawn');
    return this.cases.get(ctx, caseId);
  }

  /** Newest first. A case that cannot be withdrawn holds up no other. */
  async withdrawAll(ctx: GuildContext, filter: CaseFilter): Promise<Withdrawal> {
    if (filter.id) {
      await this.active(ctx, filter.id);
      if ((await this.cases.count(ctx, filter)) === 0)
        throw invalidRequest(
          `case_id: case #${filter.id} is of another type or about someone else`,
        );
      return { withdrawn: [await this.withdraw(ctx, filter.id)], refused: [], remaining: 0 };
    }
    const active = { ...filter, status: 'active' as const };
    const withdrawn: Case[] = [];
    const refused: Withdrawal['refused'][number][] = [];
    while (withdrawn.length + refused.length < WITHDRAWN_AT_ONCE) {
      // Read each time, since a withdrawal can make an earlier case active again.
      const newest = await this.cases.list(ctx, active, { limit: refused.length + 1 });
      const caseId = newest.find((record) => !refused.some((one) => one.id === record.id))?.id;
      if (!caseId) break;
      try {
        withdrawn.push(await this.withdraw(ctx, caseId));
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        refused.push({ id: caseId, code: error.code, detail: error.message });
      }
    }
    const remaining = Math.max(0, (await this.cases.count(ctx, active)) - refused.length);
    return { withdrawn, refused, remaining };
  }

  @On(caseWritten)
  async schedule(tx: GuildContext, { id: caseId, expiresAt }: Case): Promise<void> {
    if (expiresAt)
      await this.outbox.add(tx, expireCase, { caseId }, { key: caseId, dueAt: expiresAt });
  }

  /** Runs whatever the guild's tier has become. */
  @Handles(expireCase)
  async expire(ctx: GuildContext, { caseId }: { caseId: string }): Promise<void> {
    const [record] = await this.cases.list(ctx, { id: caseId, status: 'active' }, { limit: 1 });
    try {
      // Discord ends a timeout by itself.
      if (record?.type === 'mute') await this.cases.end(ctx, { id: caseId }, 'expired');
      else if (record) await this.undo(ctx, record, 'expired', () => this.toUnban(ctx, record));
    } catch (error) {
      if (!(error instanceof Refusal) || !record) throw error;
      if (!isRefusal(error, discordRefused)) throw new RetryLater(15 * SECOND);
      const effect = `The temporary ban of ${record.userName} is over, but could not be lifted.`;
      if (error.cause instanceof Blocked) withEffect(effect, 'unban_refused')(error.cause);
      throw new RetryLater(30 * MINUTE);
    }
  }

  private async active(ctx: GuildContext, caseId: string): Promise<Case> {
    const record = await this.cases.get(ctx, caseId);
    if (record.status !== 'active')
      throw caseNotActive(`Case #${caseId} is ${record.status}, not active.`);
    return record;
  }

  /** What the case replaced is in force again, and is counted when the step is decided. */
  private async undo(
    ctx: GuildContext,
    record: Case,
    endsAs: CaseStatus,
    decide: () => Promise<Step>,
  ): Promise<void> {
    const type = record.type === 'mute' ? 'unmute' : 'unban';
    const draft = await this.sanctions.draft(ctx, type, record, {
      reason: `Case #${record.id} ${endsAs}`,
    });
    await this.actions.perform(ctx, draft, {
      ends: { caseId: record.id, endsAs },
      prepare: async () => {
        await this.active(ctx, record.id);
        await this.cases.exclusively(ctx, async (tx) => {
          for (const earlier of await this.cases.reinstate(tx, record))
            await this.schedule(tx, earlier);
        });
        return decide();
      },
    });
  }

  /** The ban stays if another case holds it, or someone has since placed it by other means. */
  private async toUnban(ctx: GuildContext, record: Case): Promise<Step> {
    if ((await this.cases.active(ctx, record.userId, BANS)).length > 1) return { call: 'none' };
    const own = isMadeInDiscord(record) ? 'foreign' : 'ours';
    return { call: (await this.discordSanctions.banOf(ctx, record)) === own ? 'now' : 'none' };
  }
}
