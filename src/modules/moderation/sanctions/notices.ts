import { Injectable } from '@nestjs/common';
import { type APIChannel, type APIMessage, Routes } from 'discord-api-types/v10';
import { z } from 'zod';
import {
  defineJob,
  EarlierPostsService,
  type GuildContext,
  GuildRest,
  Handles,
  id,
  isOutage,
  isRejection,
  On,
  Outbox,
  render,
  Standings,
} from '../../../platform/index.js';
import { Case, type CaseDraft, type CaseType } from '../cases/case.entity.js';
import { CaseBook, caseWritten } from '../cases/case-book.js';
import { notice } from '../cases/case.views.js';
import { moderationFeature } from '../moderation.feature.js';
import type { Receipt } from './pending-action.entity.js';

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
}

/** One member's jobs run in order, so a warning reaches them before the kick that it sets off. */
export function laneOf(userId: string): string {
  return `moderation:${userId}`;
}

/** The direct messages that tell members what was done to them. */
@Injectable()
export class Notices {
  constructor(
    private readonly rest: GuildRest,
    private readonly standings: Standings,
    private readonly outbox: Outbox,
    private readonly cases: CaseBook,
    private readonly earlierPosts: EarlierPostsService,
  ) {}

  /** A message that cannot be sent never holds up the action. */
  sendAhead(ctx: GuildContext, draft: CaseDraft): Promise<Delivery> {
    return this.send(ctx, draft).catch((error: unknown) => {
      if (!isOutage(error)) throw error;
      return { isNotified: false };
    });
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
  async request(tx: GuildContext, { id: caseId, type, userId }: Case): Promise<void> {
    if (TOLD_AFTERWARDS.includes(type))
      await this.outbox.add(tx, tellMember, { caseId }, { lane: laneOf(userId) });
  }

  @Handles(tellMember)
  async tell(ctx: GuildContext, { caseId }: { caseId: string }): Promise<void> {
    const { isNotified } = await this.send(ctx, await this.cases.get(ctx, caseId));
    await ctx.db.em.nativeUpdate(Case, { guildId: ctx.guildId, id: caseId }, { isNotified });
  }

  private async send(ctx: GuildContext, draft: CaseDraft): Promise<Delivery> {
    const standing = await this.standings.of(ctx);
    const settings = standing.settings(moderationFeature);
    if (!settings.dm_notify) return { isNotified: null };

    const { body } = render(notice(draft, standing.tenant.name, settings.appeal_url), standing);
    try {
      const channel = await this.rest.post<APIChannel>(ctx, Routes.userChannels(), {
        body: { recipient_id: draft.userId },
        isDirectMessage: true,
      });
      const earlierId = await this.earlierPosts.find(ctx, channel.id, body, {
        isDirectMessage: true,
      });
      if (earlierId)
        return { isNotified: true, notice: { channelId: channel.id, messageId: earlierId } };
      const message = await this.rest.post<APIMessage>(ctx, Routes.channelMessages(channel.id), {
        body: { ...body, nonce: draft.ref, enforce_nonce: true },
        isDirectMessage: true,
      });
      return { isNotified: true, notice: { channelId: channel.id, messageId: message.id } };
    } catch (error) {
      if (isRejection(error)) return { isNotified: false };
      throw error;
    }
  }
}
