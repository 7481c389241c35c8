import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  defineJob,
  type GuildContext,
  Handles,
  id,
  inTransaction,
  newId,
  On,
  OutboxService,
  plural,
  ProblemsService,
  Refusal,
  RetryLater,
  SECOND,
  SettingsService,
} from '../../../../platform/index.js';
import { notAMember } from '../../../core/guilds/index.js';
import type { Case } from '../cases/case.entities.js';
import { CasesService, caseWritten } from '../cases/cases.service.js';
import { DEFAULT_MUTE_MS } from '../limits.js';
import { alreadyBanned } from '../moderation.errors.js';
import { type EscalationRule, escalationRule, moderationFeature } from '../moderation.feature.js';
import { laneOf } from './member-notices.service.js';
import { SanctionsService } from './sanctions.service.js';

const PROBLEM = 'moderation_escalation';

const escalatePayload = z.object({ userId: id, ref: id, rule: escalationRule });
type Payload = z.infer<typeof escalatePayload>;
const escalate = defineJob({
  name: 'moderation.escalate',
  title: 'Escalating after warnings',
  payload: escalatePayload,
});

/** Acts when a warning brings a member's active warnings to a rule's threshold. */
@Injectable()
export class EscalationService {
  constructor(
    private readonly cases: CasesService,
    private readonly sanctions: SanctionsService,
    private readonly settings: SettingsService,
    private readonly outbox: OutboxService,
    private readonly problems: ProblemsService,
  ) {}

  /** Without a rule, the threshold's rule is removed. */
  setRule(ctx: GuildContext, threshold: number, rule?: EscalationRule): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      // An empty change locks the settings and gives them as they now are.
      const { escalations } = await this.settings.update(tx, moderationFeature, {});
      const rules = [
        ...escalations.filter((other) => other.threshold !== threshold),
        ...(rule ? [rule] : []),
      ];
      await this.settings.update(tx, moderationFeature, {
        escalations: rules.sort((a, b) => a.threshold - b.threshold),
      });
    });
  }

  /** Warnings are counted in turn, so only one of several at once can meet a threshold. */
  @On(caseWritten)
  async check(tx: GuildContext, { type, userId }: Case): Promise<void> {
    if (type !== 'warn') return;
    const count = await this.warnings(tx, userId);
    const { escalations } = await this.settings.get(tx, moderationFeature);
    const rule = escalations.find(({ threshold }) => threshold === count);
    if (rule)
      await this.outbox.add(tx, escalate, { userId, rule, ref: newId() }, { lane: laneOf(userId) });
  }

  @Handles(escalate)
  async escalate(ctx: GuildContext, payload: Payload): Promise<void> {
    const { userId, ref, rule } = payload;
    if (await this.cases.byRef(ctx, ref)) return;
    if ((await this.warnings(ctx, userId)) < rule.threshold) return;
    try {
      await this.apply(ctx, payload);
      await this.problems.resolve(ctx, PROBLEM);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (error.type.kind === 'unavailable') throw new RetryLater(15 * SECOND);
      if ([notAMember, alreadyBanned].includes(error.type)) return;
      await this.problems.raise(ctx, {
        key: PROBLEM,
        code: 'escalation_refused',
        message: `The ${rule.action} at ${plural(rule.threshold, 'warning')} failed. ${error.message}`,
        fix: "Check the bot's role and permissions, and act on that member yourself.",
      });
    }
  }

  private apply(ctx: GuildContext, { userId, ref, rule }: Payload): Promise<Case> {
    const order = { userId, ref, reason: `Reached ${plural(rule.threshold, 'warning')}` };
    const durationMs = rule.duration_seconds ? rule.duration_seconds * SECOND : undefined;
    if (rule.action === 'kick') return this.sanctions.kick(ctx, order);
    if (rule.action === 'ban') return this.sanctions.ban(ctx, { ...order, durationMs });
    return this.sanctions.mute(ctx, { ...order, durationMs: durationMs ?? DEFAULT_MUTE_MS });
  }

  private warnings(ctx: GuildContext, userId: string): Promise<number> {
    return this.cases.count(ctx, { userId, types: ['warn'], status: 'active' });
  }
}
