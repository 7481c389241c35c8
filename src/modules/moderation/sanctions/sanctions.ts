import { Injectable } from '@nestjs/common';
import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { Clock, DAY, type GuildContext, newId, SECOND } from '../../../platform/index.js';
import { assertBotHolds, botNotAllowed, Directory } from '../../guilds/index.js';
import type { Case, CaseDraft, CaseType } from '../cases/case.entity.js';
import { CaseBook } from '../cases/case-book.js';
import { presentIn, type Target, Targets } from '../members/targets.js';
import { alreadyBanned, notBanned, notMuted } from '../moderation.errors.js';
import { type ActionPlan, Actions } from './actions.js';
import { Enforcer } from './enforcer.js';

const SOFT_BAN_DELETE_DAYS = 7;

export interface Order {
  readonly userId: string;
  readonly reason?: string | undefined;
  /** Fixed ahead by a job, so that running again opens no second case. */
  readonly ref?: string;
}

export interface BanOrder extends Order {
  readonly durationMs?: number | undefined;
  readonly deleteDays?: number | undefined;
}

/** What moderators do to members. Each opens a case. */
@Injectable()
export class Sanctions {
  constructor(
    private readonly targets: Targets,
    private readonly actions: Actions,
    private readonly enforcer: Enforcer,
    private readonly cases: CaseBook,
    private readonly directory: Directory,
    private readonly clock: Clock,
  ) {}

  async warn(ctx: GuildContext, order: Order): Promise<Case> {
    const target = await this.targets.below(ctx, order.userId);
    presentIn(target);
    return this.cases.open(ctx, await this.draft(ctx, 'warn', target, order));
  }

  async mute(ctx: GuildContext, order: Order & { durationMs: number }): Promise<Case> {
    const target = await this.reachable(ctx, order, Can.ModerateMembers);
    presentIn(target);
    if (target.authority.permissions() & Can.Administrator)
      throw botNotAllowed(
        'Discord lets nobody mute a member who has the Administrator permission.',
      );
    return this.perform(ctx, await this.draft(ctx, 'mute', target, order), {});
  }

  async unmute(ctx: GuildContext, order: Order): Promise<Case> {
    const target = await this.reachable(ctx, order, Can.ModerateMembers);
    if (!this.enforcer.isMuted(presentIn(target)))
      throw notMuted(`${target.userName} is not muted.`);
    return this.perform(ctx, await this.draft(ctx, 'unmute', target, order), {});
  }

  async kick(ctx: GuildContext, order: Order): Promise<Case> {
    const target = await this.reachable(ctx, order, Can.KickMembers);
    presentIn(target);
    return this.perform(ctx, await this.draft(ctx, 'kick', target, order), { tellsFirst: true });
  }

  /** For good, unless it has a duration. It takes the place of a temporary ban. */
  ban(ctx: GuildContext, order: BanOrder): Promise<Case> {
    return this.placeBan(ctx, order.durationMs ? 'temp_ban' : 'ban', order);
  }

  softBan(ctx: GuildContext, order: Omit<BanOrder, 'durationMs'>): Promise<Case> {
    return this.placeBan(ctx, 'soft_ban', {
      ...order,
      deleteDays: order.deleteDays ?? SOFT_BAN_DELETE_DAYS,
    });
  }

  /** Also lifts a ban that was placed by other means. */
  async unban(ctx: GuildContext, order: Order): Promise<Case> {
    const target = await this.reachable(ctx, order, Can.BanMembers);
    const draft = await this.draft(ctx, 'unban', target, order);
    return this.perform(ctx, draft, {
      prepare: async () => {
        if ((await this.enforcer.banOf(ctx, draft)) === 'none')
          throw notBanned(`${target.userName} is not banned.`);
        return 'call';
      },
    });
  }

  async draft(
    ctx: GuildContext,
    type: CaseType,
    { userId, userName }: Pick<Target, 'userId' | 'userName'>,
    { reason, durationMs, ref = newId() }: Omit<BanOrder, 'userId'>,
  ): Promise<CaseDraft> {
    return {
      ref,
      type,
      userId,
      userName,
      reason,
      expiresAt: durationMs ? this.clock.after(durationMs) : null,
      actorType: ctx.actor.type,
      actorId: ctx.actor.id,
      actorName: await this.directory.actorName(ctx),
    };
  }

  private async placeBan(ctx: GuildContext, type: CaseType, order: BanOrder): Promise<Case> {
    const target = await this.reachable(ctx, order, Can.BanMembers);
    const draft = await this.draft(ctx, type, target, order);
    return this.perform(ctx, draft, {
      tellsFirst: target.member !== undefined,
      deleteSeconds: ((order.deleteDays ?? 0) * DAY) / SECOND,
      // A soft or temporary ban ends in an unban, which must not undo a ban that stood before it.
      prepare: async () => {
        // Nobody who is in the server is banned from it, so Discord need not be asked.
        const standing = target.member ? 'none' : await this.enforcer.banOf(ctx, draft);
        if (standing === 'none') return 'call';
        const temporary = await this.cases.count(ctx, {
          userId: order.userId,
          types: ['temp_ban'],
          status: 'active',
        });
        if (standing === 'ours' && temporary > 0 && type !== 'soft_ban') return 'call';
        throw alreadyBanned(`${target.userName} is banned already.`);
      },
    });
  }

  /** Checked ahead, so that nobody is told of an action that Discord is sure to refuse. */
  private async reachable(
    ctx: GuildContext,
    { userId }: Order,
    permission: bigint,
  ): Promise<Target> {
    const target = await this.targets.below(ctx, userId);
    const bot = await this.directory.botAuthority(ctx);
    assertBotHolds(bot.permissions(), permission);
    if (target.member && !bot.outranks(target.authority))
      throw botNotAllowed(`The bot's role must be above the highest role of ${target.userName}.`);
    return target;
  }

  private async perform(ctx: GuildContext, draft: CaseDraft, plan: ActionPlan): Promise<Case> {
    await this.actions.perform(ctx, draft, plan);
    const record = await this.cases.byRef(ctx, draft.ref);
    if (!record) throw new Error('An action left no case.');
    return record;
  }
}
