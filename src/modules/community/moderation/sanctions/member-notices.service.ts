import { Injectable } from '@nestjs/common';
import { RESTJSONErrorCodes as Code, Routes } from 'discord-api-types/v10';
import { z } from 'zod';
import {
  ChannelDeliveryService,
  defineJob,
  type GuildContext,
  GuildRestClient,
  Handles,
  id,
  isOutage,
  isRejection,
  On,
  OutboxService,
  StandingsService,
} from '../../../../platform/index.js';
import { Case, type CaseDraft, type CaseType } from '../cases/case.entities.js';
import { CasesService, caseWritten } from '../cases/cases.service.js';
import { notice } from '../cases/case.views.js';
import { SanctionTargetsService } from '../members/sanction-targets.service.js';
import { moderationFeature } from '../moderation.feature.js';
import type { Receipt } from './pending-action.entities.js';
import { longestOf } from './timeouts.js';

/** After any other action the member no longer shares the guild, and cannot be reached. */
const TOLD_AFTERWARDS: readonly CaseType[] = ['warn', 'mute', 'unmute'];

const tellMember = defineJob({
  name: 'moderation.tell_member',
  title: 'Telling a member of a case',
  payload: z.object({ caseId: id }),
});

interface Delivery {
  readonly isNotified: boolean | null;
  readonly notice?: Receipt;
  /** Discord refused since they share no server with the bot. */
  readonly isOutOfReach?: boolean;
}

/** One member's jobs run in order, so a warning reaches them before the kick that it sets off. */
export function laneOf(userId: string): string {
  return `moderation:${userId}`;
}

/** The direct messages that tell members what was done to them. */
@Injectable()
export class MemberNoticesService {
  constructor(
    private readonly rest: GuildRestClient,
    private readonly standings: StandingsService,
    private readonly outbox: OutboxService,
    private readonly cases: CasesService,
    private readonly targets: SanctionTargetsService,
    private readonly delivery: ChannelDeliveryService,
  ) {}

  /** A message that cannot be sent never holds up the action. */
  async sendAhead(ctx: GuildContext, draft: CaseDraft): Promise<Omit<Delivery, 'isOutOfReach'>> {
    try {
      const { isNotified, notice: receipt } = await this.send(ctx, draft);
      return { isNotified, ...(receipt && { notice: receipt }) };
    } catch (error) {
      if (!isOutage(error)) throw error;
      return { isNotified: false };
    }
  }

  /** For an action that did not happen after all. */
  async retract(ctx: GuildContext, { channelId, messageId }: Receipt): Promise<void> {
    await this.rest
      .delete(ctx, Routes.channelMessage(channelId, messageId), { isDirectMessage: true })
      .catch((error: unknown) => {
        if (!isRejection(error) && !isOutage(error)) throw error;
      });
  }

  @On(caseWritten)
  async request(tx: GuildContext, { id: caseId, type, userId, awaitsReturn }: Case): Promise<void> {
    if (TOLD_AFTERWARDS.includes(type) && !awaitsReturn)
      await this.outbox.add(tx, tellMember, { caseId }, { lane: laneOf(userId) });
  }

  @Handles(tellMember)
  async tell(ctx: GuildContext, { caseId }: { caseId: string }): Promise<void> {
    const record = await this.cases.get(ctx, caseId);
    const { userId } = record;
    // A longer mute may outlast this one.
    const expiresAt =
      record.type === 'mute'
        ? new Date(longestOf([record, ...(await this.cases.active(ctx, userId, ['mute']))]))
        : record.expiresAt;
    const { isNotified, isOutOfReach } = await this.send(ctx, { ...record, expiresAt });
    const where = { guildId: ctx.guildId, id: caseId };
    if (isOutOfReach && !(await this.targets.member(ctx, userId)))
      await ctx.db.em.nativeUpdate(Case, { ...where, endedAt: null }, { awaitsReturn: true });
    else await ctx.db.em.nativeUpdate(Case, where, { isNotified });
  }

  private async send(ctx: GuildContext, draft: CaseDraft): Promise<Delivery> {
    const standing = await this.standings.of(ctx);
    const settings = standing.settings(moderationFeature);
    if (!settings.dm_notify) return { isNotified: null };

    const message = notice(draft, standing.tenant.name, settings.appeal_url);
    try {
      const sent = await this.delivery.postDirect(ctx, draft.userId, message, draft.ref);
      return { isNotified: true, notice: sent };
    } catch (error) {
      if (!isRejection(error)) throw error;
      const noSharedGuild = Code.CannotSendMessagesToThisUserDueToHavingNoMutualGuilds;
      return { isNotified: false, isOutOfReach: isRejection(error, noSharedGuild) };
    }
  }
}
