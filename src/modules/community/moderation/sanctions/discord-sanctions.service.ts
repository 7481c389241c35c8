import { Injectable } from '@nestjs/common';
import {
  type APIBan,
  type APIGuildMember,
  RESTJSONErrorCodes as Code,
  Routes,
} from 'discord-api-types/v10';
import {
  Clock,
  type GuildContext,
  GuildRestClient,
  isId,
  isRejection,
} from '../../../../platform/index.js';
import { auditReason } from '../../../core/guilds/index.js';
import type { CaseDraft } from '../cases/case.entities.js';
import { CasesService } from '../cases/cases.service.js';
import { SanctionTargetsService } from '../members/sanction-targets.service.js';
import { PendingAction } from './pending-action.entities.js';
import { endOf, isSameTimeout, timeoutOf } from './timeouts.js';

const REF = /\(ref (\d+)\)$/;

function reasonOf({ reason, actorType, actorName, ref }: CaseDraft): string {
  return `${auditReason(reason, actorType, actorName)} (ref ${ref})`;
}

/** Carries an action out on Discord, and can tell afterwards whether it took effect. */
@Injectable()
export class DiscordSanctionsService {
  constructor(
    private readonly rest: GuildRestClient,
    private readonly targets: SanctionTargetsService,
    private readonly cases: CasesService,
    private readonly clock: Clock,
  ) {}

  async apply(ctx: GuildContext, action: PendingAction, deleteSeconds: number): Promise<void> {
    const { type, userId } = action;
    const reason = reasonOf(action);

    if (type === 'kick') {
      await this.rest.delete(ctx, Routes.guildMember(ctx.guildId, userId), { reason });
    } else if (type === 'mute' || type === 'unmute') {
      await this.setTimeout(ctx, action, endOf(action));
    } else if (type === 'unban') {
      await this.unban(ctx, action);
    } else {
      const body = { delete_message_seconds: deleteSeconds };
      await this.rest.put(ctx, Routes.guildBan(ctx.guildId, userId), { body, reason });
    }
  }

  /** An end that has passed lifts the timeout. */
  async setTimeout(ctx: GuildContext, draft: CaseDraft, until: number): Promise<void> {
    const end = until > this.clock.millis() ? new Date(until).toISOString() : null;
    await this.rest.patch(ctx, Routes.guildMember(ctx.guildId, draft.userId), {
      body: { communication_disabled_until: end },
      reason: reasonOf(draft),
    });
  }

  /** Does what is left once Discord has taken the action: a soft ban's unban. */
  async finish(ctx: GuildContext, action: PendingAction): Promise<void> {
    if (action.type !== 'soft_ban') return;
    const { guildId, ref } = action;
    await ctx.db.em.nativeUpdate(PendingAction, { guildId, ref }, { stage: 'banned' });
    if ((await this.banOf(ctx, action)) === 'ours') await this.unban(ctx, action);
  }

  async tookEffect(ctx: GuildContext, action: PendingAction, startedAt: Date): Promise<boolean> {
    const { type, stage, userId } = action;
    if (stage !== 'sent') return stage === 'banned';
    if (type === 'unban') return (await this.banOf(ctx, action)) === 'none';
    if (type.endsWith('ban')) return (await this.banOf(ctx, action)) === 'ours';

    const member = await this.targets.member(ctx, userId);
    if (type === 'kick') return !member || Date.parse(member.joined_at ?? '') > startedAt.getTime();
    if (!member) return false;
    if (type === 'unmute' && !this.isMuted(member)) return true;
    return isSameTimeout(timeoutOf(member), endOf(action));
  }

  isMuted(member: APIGuildMember): boolean {
    return timeoutOf(member) > this.clock.millis();
  }

  async banOf(ctx: GuildContext, draft: CaseDraft): Promise<'none' | 'ours' | 'foreign'> {
    const ban = await this.readBan(ctx, draft.userId);
    if (!ban) return 'none';
    return (await this.isOurs(ctx, ban, draft.ref)) ? 'ours' : 'foreign';
  }

  readBan(ctx: GuildContext, userId: string): Promise<APIBan | undefined> {
    return this.rest
      .get<APIBan>(ctx, Routes.guildBan(ctx.guildId, userId), {
        headers: { 'cache-control': 'no-cache' },
      })
      .catch(unlessNotBanned);
  }

  /** A ban is ours if its reason carries this reference, or that of one of their cases. */
  async isOurs(ctx: GuildContext, { user, reason }: APIBan, ref?: string): Promise<boolean> {
    const found = REF.exec(reason ?? '')?.[1] ?? '';
    if (found === ref) return true;
    return isId(found) && (await this.cases.byRef(ctx, found))?.userId === user.id;
  }

  private async unban(ctx: GuildContext, action: PendingAction): Promise<void> {
    await this.rest
      .delete(ctx, Routes.guildBan(ctx.guildId, action.userId), {
        body: {},
        reason: reasonOf(action),
      })
      .catch(unlessNotBanned);
  }
}

function unlessNotBanned(error: unknown): undefined {
  if (!isRejection(error, Code.UnknownBan)) throw error;
}
