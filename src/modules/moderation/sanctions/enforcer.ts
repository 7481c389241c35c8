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
  GuildRest,
  isId,
  isRejection,
  SECOND,
} from '../../../platform/index.js';
import { auditReason } from '../../guilds/index.js';
import type { CaseDraft } from '../cases/case.entity.js';
import { CaseBook } from '../cases/case-book.js';
import { Targets } from '../members/targets.js';
import { PendingAction } from './pending-action.entity.js';

const REF = /\(ref (\d+)\)$/;

function reasonOf({ reason, actorType, actorName, ref }: CaseDraft): string {
  return `${auditReason(reason, actorType, actorName)} (ref ${ref})`;
}

/** Carries an action out on Discord, and can tell afterwards whether it took effect. */
@Injectable()
export class Enforcer {
  constructor(
    private readonly rest: GuildRest,
    private readonly targets: Targets,
    private readonly cases: CaseBook,
    private readonly clock: Clock,
  ) {}

  async apply(ctx: GuildContext, action: PendingAction, deleteSeconds: number): Promise<void> {
    const { type, userId, expiresAt } = action;
    const reason = reasonOf(action);
    const member = Routes.guildMember(ctx.guildId, userId);

    if (type === 'kick') {
      await this.rest.delete(ctx, member, { reason });
    } else if (type === 'mute' || type === 'unmute') {
      const body = { communication_disabled_until: expiresAt?.toISOString() ?? null };
      await this.rest.patch(ctx, member, { body, reason });
    } else if (type === 'unban') {
      await this.unban(ctx, action);
    } else {
      const body = { delete_message_seconds: deleteSeconds };
      await this.rest.put(ctx, Routes.guildBan(ctx.guildId, userId), { body, reason });
    }
  }

  /** Does what is left once Discord has taken the action: a soft ban's unban. */
  async finish(ctx: GuildContext, action: PendingAction): Promise<void> {
    if (action.type !== 'soft_ban') return;
    const { guildId, ref } = action;
    await ctx.db.em.nativeUpdate(PendingAction, { guildId, ref }, { stage: 'banned' });
    if ((await this.banOf(ctx, action)) === 'ours') await this.unban(ctx, action);
  }

  async tookEffect(ctx: GuildContext, action: PendingAction, startedAt: Date): Promise<boolean> {
    const { type, stage, userId, expiresAt } = action;
    if (stage !== 'sent') return stage === 'banned';
    if (type === 'unban') return (await this.banOf(ctx, action)) === 'none';
    if (type.endsWith('ban')) return (await this.banOf(ctx, action)) === 'ours';

    const member = await this.targets.member(ctx, userId);
    if (type === 'kick') return !member || Date.parse(member.joined_at ?? '') > startedAt.getTime();
    if (type === 'unmute') return member !== undefined && !this.isMuted(member);
    const until = Date.parse(member?.communication_disabled_until ?? '');
    return Math.abs(until - (expiresAt?.getTime() ?? 0)) < SECOND;
  }

  isMuted({ communication_disabled_until: until }: APIGuildMember): boolean {
    return Date.parse(until ?? '') > this.clock.millis();
  }

  /** A ban is ours if its reason carries the reference of this action or of one of their cases. */
  async banOf(ctx: GuildContext, { userId, ref }: CaseDraft): Promise<'none' | 'ours' | 'foreign'> {
    const ban = await this.rest
      .get<APIBan>(ctx, Routes.guildBan(ctx.guildId, userId), {
        headers: { 'cache-control': 'no-cache' },
      })
      .catch(unlessNotBanned);
    if (!ban) return 'none';
    const found = REF.exec(ban.reason ?? '')?.[1] ?? '';
    const isOurs =
      found === ref || (isId(found) && (await this.cases.byRef(ctx, found))?.userId === userId);
    return isOurs ? 'ours' : 'foreign';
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
