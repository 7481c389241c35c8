import { Injectable } from '@nestjs/common';
import { Routes } from 'discord-api-types/v10';
import {
  generalFeature,
  type GuildContext,
  GuildRestClient,
  inTransaction,
  invalidRequest,
  SettingsService,
} from '../../../../platform/index.js';
import {
  GuildDirectoryService,
  notAPerson,
  RankService,
  refuseRejection,
} from '../../../core/guilds/index.js';
import { ModLogService } from '../mod-log.service.js';
import { notStaff, staffRolesMissing } from '../moderation.errors.js';
import { moderationFeature } from '../moderation.feature.js';
import { staffCard, type StaffChange } from './member.views.js';
import { presentIn, SanctionTargetsService } from './sanction-targets.service.js';

export const STAFF_LEVELS = ['admin', 'moderator'] as const;
export type StaffLevel = (typeof STAFF_LEVELS)[number];
export type StaffList = StaffLevel | 'retired_staff';

/** The staff's roles, and who holds them. */
@Injectable()
export class StaffService {
  constructor(
    private readonly settings: SettingsService,
    private readonly directory: GuildDirectoryService,
    private readonly targets: SanctionTargetsService,
    private readonly rest: GuildRestClient,
    private readonly log: ModLogService,
    private readonly rank: RankService,
  ) {}

  listRole(ctx: GuildContext, list: StaffList, roleId: string, isListed: boolean): Promise<void> {
    if (roleId === ctx.guildId && isListed)
      throw invalidRequest('role: @everyone cannot be a staff role');
    return inTransaction(ctx, async (tx) => {
      // An empty change locks the settings, so that two edits of a list cannot lose one.
      await this.settings.update(
        tx,
        list === 'retired_staff' ? moderationFeature : generalFeature,
        {},
      );
      const listed = (await this.lists(tx))[list];
      if (!isListed && !listed.includes(roleId)) throw invalidRequest('role: is not on that list');

      if (list === 'retired_staff') {
        await this.settings.update(tx, moderationFeature, {
          retired_staff_role_id: isListed ? roleId : null,
        });
      } else {
        const roleIds = isListed ? [...listed, roleId] : listed.filter((id) => id !== roleId);
        await this.settings.update(tx, generalFeature, { [`${list}_role_ids`]: roleIds });
      }
    });
  }

  /** Gives the level's first role, unless another of its roles is named. */
  async recruit(
    ctx: GuildContext,
    userId: string,
    level: StaffLevel,
    roleId?: string,
  ): Promise<StaffChange> {
    const lists = await this.completeLists(ctx);
    if (roleId && !lists[level].includes(roleId))
      throw invalidRequest(`role: is not one of the ${level} roles`);
    const member = presentIn(await this.targets.below(ctx, userId));
    if (member.user.bot) throw notAPerson('A bot cannot join the staff.');
    return this.change(ctx, {
      kind: 'recruited',
      userId,
      given: roleId ? [roleId] : lists[level].slice(0, 1),
      taken: lists.retired_staff.filter((id) => member.roles.includes(id)),
    });
  }

  async fire(ctx: GuildContext, userId: string): Promise<StaffChange> {
    const lists = await this.completeLists(ctx);
    const target = await this.targets.below(ctx, userId);
    const taken = presentIn(target).roles.filter(
      (id) => lists.admin.includes(id) || lists.moderator.includes(id),
    );
    if (taken.length === 0) throw notStaff(`${target.userName} has no admin or moderator role.`);
    return this.change(ctx, { kind: 'retired', userId, given: lists.retired_staff, taken });
  }

  /** Roles are given before any is taken, so that a run that was cut short can be repeated. */
  private async change(ctx: GuildContext, change: StaffChange): Promise<StaffChange> {
    const { kind, userId, given, taken } = change;
    for (const roleId of given) await this.rank.assertAssignable(ctx, roleId);
    for (const roleId of taken) await this.rank.assertRemovable(ctx, roleId);
    const reason = await this.directory.auditReason(ctx, `Staff member ${kind}`);
    const routeOf = (roleId: string) => Routes.guildMemberRole(ctx.guildId, userId, roleId);
    for (const roleId of given)
      await this.rest.put(ctx, routeOf(roleId), { reason }).catch(refuseRejection);
    for (const roleId of taken)
      await this.rest.delete(ctx, routeOf(roleId), { reason }).catch(refuseRejection);

    const details = { user_id: userId, given_role_ids: given, taken_role_ids: taken };
    await this.log.record(ctx, `staff.${kind}`, details, staffCard(change));
    return change;
  }

  private async lists(ctx: GuildContext): Promise<Record<StaffList, string[]>> {
    const general = await this.settings.get(ctx, generalFeature);
    const { retired_staff_role_id: retired } = await this.settings.get(ctx, moderationFeature);
    return {
      admin: general.admin_role_ids,
      moderator: general.moderator_role_ids,
      retired_staff: retired ? [retired] : [],
    };
  }

  /** Without roles that have since been deleted. */
  private async completeLists(ctx: GuildContext): Promise<Record<StaffList, string[]>> {
    const known = new Set((await this.directory.roles(ctx)).map(({ id }) => id));
    const lists = await this.lists(ctx);
    for (const list of [...STAFF_LEVELS, 'retired_staff'] as const) {
      lists[list] = lists[list].filter((id) => known.has(id));
      if (lists[list].length === 0)
        throw staffRolesMissing(
          `There is no ${list.replace('_', ' ')} role yet. Add one with /modconfig roles.`,
        );
    }
    return lists;
  }
}
