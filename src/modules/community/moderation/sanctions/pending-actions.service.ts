import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  Clock,
  defineJob,
  type GuildContext,
  Handles,
  id,
  inTransaction,
  isOutage,
  isParentGone,
  isRejection,
  MINUTE,
  notFound,
  OutboxService,
  SECOND,
  withEffect,
} from '../../../../platform/index.js';
import { refuseRejection } from '../../../core/guilds/index.js';
import { BANS, type CaseDraft, type CaseStatus, type CaseType } from '../cases/case.entities.js';
import { CasesService } from '../cases/cases.service.js';
import { actionUnderWay, unconfirmed } from '../moderation.errors.js';
import { DiscordSanctionsService } from './discord-sanctions.service.js';
import { MemberNoticesService } from './member-notices.service.js';
import { PendingAction } from './pending-action.entities.js';
import { lookForReturn } from './return-job.js';

/** Longer than a call to Discord with all its retries. */
const PRESUMED_DEAD_MS = 3 * MINUTE;
/** Lets a request that went unanswered reach Discord before its effect is looked for. */
const AFTER_SILENCE_MS = 10 * SECOND;

/** The active cases that each action brings to an end. */
const ENDS: Partial<Record<CaseType, { types: readonly CaseType[]; as: CaseStatus }>> = {
  ban: { types: BANS, as: 'replaced' },
  temp_ban: { types: BANS, as: 'replaced' },
  unban: { types: BANS, as: 'lifted' },
  mute: { types: ['mute'], as: 'replaced' },
  unmute: { types: ['mute'], as: 'lifted' },
};

const settlePayload = z.object({ ref: id, startedAt: z.number() });
const settleAction = defineJob({
  name: 'moderation.settle_action',
  title: 'Checking an interrupted action',
  payload: settlePayload,
  maxAttempts: Infinity,
});

/** What Discord needs: a call, none, or one when the member returns. */
export interface Step {
  readonly call: 'now' | 'none' | 'on_return';
  /** What is known only in the member's turn. */
  readonly facts?: Partial<Pick<CaseDraft, 'expiresAt' | 'earlierTimeout'>>;
}

export interface ActionPlan {
  /** It ends this case, and opens none of its own. */
  readonly ends?: { readonly caseId: string; readonly endsAs: CaseStatus };
  readonly deleteSeconds?: number;
  readonly tellsFirst?: boolean;
  /** Runs in the member's turn. It may refuse. */
  readonly prepare?: () => Promise<Step>;
}

/**
 * Keeps Discord and the cases in step. The intent is committed first, then Discord is called, and
 * then the case is written. If that is cut short, a job looks at Discord and writes what it finds.
 */
@Injectable()
export class PendingActionsService {
  constructor(
    private readonly discordSanctions: DiscordSanctionsService,
    private readonly notices: MemberNoticesService,
    private readonly cases: CasesService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  async perform(ctx: GuildContext, draft: CaseDraft, plan: ActionPlan): Promise<void> {
    const settling = { ref: draft.ref, startedAt: this.clock.millis() };
    let action = await this.claim(ctx, { ...draft, ...plan.ends }, settling);
    let isTaken = false;
    let step: Step;
    try {
      step = (await plan.prepare?.()) ?? { call: 'now' };
      action = { ...action, ...step.facts };
      if (step.call === 'now') {
        const told = plan.tellsFirst ? await this.notices.sendAhead(ctx, draft) : {};
        const sent = { ...step.facts, ...told, stage: 'sent' as const };
        const where = { guildId: ctx.guildId, ref: draft.ref };
        if (!(await ctx.db.em.nativeUpdate(PendingAction, where, sent)))
          throw actionUnderWay('That took too long, and was not done. Try again.');
        action = { ...action, ...sent };
        await this.discordSanctions.apply(ctx, action, plan.deleteSeconds ?? 0);
        isTaken = true;
        await this.discordSanctions.finish(ctx, action);
      }
    } catch (error) {
      if (action.stage === 'claimed' || (isRejection(error) && !isTaken)) {
        await this.drop(ctx, action);
        refuseRejection(error);
      }
      await this.outbox.add(ctx, settleAction, settling, {
        key: draft.ref,
        dueAt: this.clock.after(AFTER_SILENCE_MS),
      });
      if (!isOutage(error) && !isRejection(error)) throw error;
      throw unconfirmed(
        'Discord did not confirm this. If it took effect, its case is written shortly.',
      );
    }
    await this.record(ctx, action, step.call === 'on_return');
  }

  /** Runs work that is safe to repeat and opens no case, while no action on the member can. */
  async inTurn(ctx: GuildContext, draft: CaseDraft, work: () => Promise<void>): Promise<void> {
    const action = await this.claim(ctx, draft, { ref: draft.ref, startedAt: this.clock.millis() });
    try {
      await work();
    } finally {
      await this.drop(ctx, action);
    }
  }

  @Handles(settleAction)
  async settle(
    job: GuildContext,
    { ref, startedAt }: z.infer<typeof settlePayload>,
  ): Promise<void> {
    const action = await job.db.em.findOne(PendingAction, { guildId: job.guildId, ref });
    if (!action) return;
    const ctx = { ...job, actor: { type: action.actorType, id: action.actorId ?? null } };
    try {
      if (await this.discordSanctions.tookEffect(ctx, action, new Date(startedAt))) {
        await this.discordSanctions.finish(ctx, action);
        await this.record(ctx, action);
      } else {
        await this.drop(ctx, action);
      }
    } catch (error) {
      withEffect(
        `An interrupted action on ${action.userName} cannot be finished.`,
        'action_unsettled',
      )(error);
    }
  }

  private claim(
    ctx: GuildContext,
    draft: CaseDraft & Partial<ActionPlan['ends']>,
    settling: z.infer<typeof settlePayload>,
  ): Promise<PendingAction> {
    if (ctx.db.isInTransaction) throw new Error('An intent must commit before Discord is called.');
    return inTransaction(ctx, async (tx) => {
      const action = await tx.db.maybeOne(sql<PendingAction>`
        insert into moderation_pending_actions (guild_id, user_id, ref, type, stage, user_name,
          actor_type, actor_id, actor_name, reason, expires_at, ends_as, case_id)
        values (${tx.guildId}, ${draft.userId}, ${draft.ref}, ${draft.type}, 'claimed',
          ${draft.userName}, ${draft.actorType}, ${draft.actorId ?? null}, ${draft.actorName ?? null},
          ${draft.reason ?? null}, ${draft.expiresAt ?? null}, ${draft.endsAs ?? null},
          ${draft.caseId ?? null})
        on conflict do nothing
        returning *`);
      if (!action)
        throw actionUnderWay(
          `Another action on ${draft.userName} is under way. Try again shortly.`,
        );
      await this.outbox.add(tx, settleAction, settling, {
        key: draft.ref,
        dueAt: this.clock.after(PRESUMED_DEAD_MS),
      });
      return action;
    }).catch((error: unknown) => {
      if (!draft.caseId || !isParentGone(error)) throw error;
      throw notFound(`There is no case #${draft.caseId}.`);
    });
  }

  private record(ctx: GuildContext, action: PendingAction, awaitsReturn = false): Promise<void> {
    const { userId, ref, caseId, endsAs, expiresAt, isNotified } = action;
    return this.cases.exclusively(ctx, async (tx) => {
      await this.release(tx, action);
      if (await this.cases.byRef(tx, ref)) return;
      const ends = ENDS[action.type];
      const theirs = { userId, types: ends?.types };
      if (endsAs) {
        await this.cases.end(tx, { ...theirs, id: caseId ?? undefined }, endsAs, { awaitsReturn });
      } else {
        if (ends?.as === 'lifted') await this.cases.end(tx, theirs, 'lifted');
        if (ends?.as === 'replaced') {
          const shorter = { ...theirs, endsBy: expiresAt ?? undefined };
          await this.cases.end(tx, shorter, 'replaced', { replacedBy: ref });
        }
        await this.cases.open(tx, action, { isNotified, awaitsReturn });
      }
      if (awaitsReturn) await lookForReturn(this.outbox, tx, userId, this.clock);
    });
  }

  private async drop(ctx: GuildContext, action: PendingAction): Promise<void> {
    if (action.notice) await this.notices.retract(ctx, action.notice);
    await inTransaction(ctx, (tx) => this.release(tx, action));
  }

  private async release(tx: GuildContext, { guildId, ref }: PendingAction): Promise<void> {
    await tx.db.em.nativeDelete(PendingAction, { guildId, ref });
    await this.outbox.cancel(tx, settleAction, ref);
  }
}
