import { Injectable } from '@nestjs/common';
import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import {
  Clock,
  DAY,
  type GuildContext,
  newId,
  OutboxService,
  SECOND,
} from '../../../../platform/index.js';
import {
  assertBotHolds,
  botNotAllowed,
  GuildDirectoryService,
} from '../../../core/guilds/index.js';
import { BANS, type Case, type CaseDraft, type CaseType } from '../cases/case.entities.js';
import { CasesService } from '../cases/cases.service.js';
import {
  presentIn,
  type Target,
  SanctionTargetsService,
} from '../members/sanction-targets.service.js';
import { alreadyBanned, notBanned } from '../moderation.errors.js';
import { type ActionPlan, PendingActionsService, type Step } from './pending-actions.service.js';
import { DiscordSanctionsService } from './discord-sanctions.service.js';
import { MutesService } from './mutes.service.js';
import { lookForReturn } from './return-job.js';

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
export class SanctionsService {
  constructor(
    private readonly targets: SanctionTargetsService,
    private readonly actions: PendingActionsService,
    private readonly discordSanctions: DiscordSanctionsService,
    private readonly mutes: MutesService,
    private readonly cases: CasesService,
    private readonly outbox: OutboxService,
    private readonly directory: GuildDirectoryService,
    private readonly clock: Clock,
  ) {}

  async warn(ctx: GuildContext, order: Order): Promise<Case> {
    const target = await this.targets.below(ctx, order.userId);
    await this.targets.assertWasMember(ctx, target);
    const draft = await this.draft(ctx, 'warn', target, order);
    return this.cases.exclusively(ctx, async (tx) => {
      if (!target.member) await lookForReturn(this.outbox, tx, target.userId, this.clock);
      return this.cases.open(tx, draft, { awaitsReturn: !target.member });
    });
  }

  async mute(ctx: GuildContext, order: Order & { durationMs: number }): Promise<Case> {
    const target = await this.reachable(ctx, order, Can.ModerateMembers);
    await this.targets.assertWasMember(ctx, target);
    if (target.authority.has(Can.Administrator))
      throw botNotAllowed(
        'Discord lets nobody mute a member who has the Administrator permission.',
      );
    const draft = await this.draft(ctx, 'mute', target, order);
    return this.perform(ctx, draft, { prepare: () => this.mutes.toMute(ctx, target, draft) });
  }

  async unmute(ctx: GuildContext, order: Order): Promise<Case> {
    const target = await this.reachable(ctx, order, Can.ModerateMembers);
    await this.targets.assertWasMember(ctx, target);
    const draft = await this.draft(ctx, 'unmute', target, order);
    return this.perform(ctx, draft, { prepare: () => this.mutes.toUnmute(ctx, target) });
  }

  async kick(ctx: GuildContext, order: Order): Promise<Case> {
    const target = await this.reachable(ctx, order, Can.KickMembers);
    presentIn(target);
    return this.perform(ctx, await this.draft(ctx, 'kick', target, order), { tellsFirst: true });
  }

  /** For good, unless it has a duration. It takes the place of a shorter ban. */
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
        if ((await this.discordSanctions.banOf(ctx, draft)) === 'none')
          throw notBanned(`${target.userName} is not banned.`);
        return { call: 'now' };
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
      earlierTimeout: null,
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
      prepare: () => this.toBan(ctx, target, draft),
    });
  }

  /** A soft or temporary ban ends in an unban, which must not cut short a ban that stood before it. */
  private async toBan(ctx: GuildContext, target: Target, draft: CaseDraft): Promise<Step> {
    const { userId, userName } = target;
    // Nobody who is in the server is banned from it, so Discord need not be asked.
    const isHere = (await this.targets.current(ctx, target)) !== undefined;
    const standing = isHere ? 'none' : await this.discordSanctions.banOf(ctx, draft);
    if (standing === 'none') {
      await this.cases.end(ctx, { userId, types: BANS }, 'lifted', { isByHand: true });
      return { call: 'now' };
    }
    const [ban] = standing === 'ours' ? await this.cases.active(ctx, userId, BANS) : [];
    if (!ban?.expiresAt || draft.type === 'soft_ban')
      throw alreadyBanned(`${userName} is banned already.`);
    if (draft.expiresAt && draft.expiresAt < ban.expiresAt)
      throw alreadyBanned(
        `${userName} is banned already, and for longer. To shorten that, withdraw case #${ban.id} first.`,
      );
    return { call: 'now' };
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
