import { Injectable } from '@nestjs/common';
import { Routes } from 'discord-api-types/v10';
import {
  AuditTrailService,
  generalFeature,
  type GuildContext,
  GuildRestClient,
  idsIn,
  invalidRequest,
  type MemberContext,
  needToAssign,
  On,
  SettingsService,
  type SettingsChange,
  settingsChanged,
  WarningsService,
} from '../../../platform/index.js';
import {
  GuildDirectoryService,
  MemberSyncService,
  notAMember,
  RankService,
  refuseRejection,
  type Role,
  RoleGrantsService,
  STAFF_POWERS,
  TIMEOUT_ROLES,
} from '../../core/guilds/index.js';
import { roleHeld, roleNotHeld, roleNotOpen } from './roles.errors.js';
import { rolesFeature } from './roles.feature.js';

export const MAX_ROLE_REASON = 400;

/** One role for one member: given by an admin, or picked by the member. */
@Injectable()
export class MemberRolesService {
  constructor(
    private readonly directory: GuildDirectoryService,
    private readonly sync: MemberSyncService,
    private readonly settings: SettingsService,
    private readonly rest: GuildRestClient,
    private readonly audit: AuditTrailService,
    private readonly warnings: WarningsService,
    private readonly rank: RankService,
    private readonly grants: RoleGrantsService,
  ) {}

  async add(ctx: GuildContext, userId: string, roleId: string, reason?: string): Promise<void> {
    await this.rank.assertAssignable(ctx, roleId);
    if (!(await this.sync.refresh(ctx, userId).catch(refuseRejection)))
      throw notAMember('They are not in this server.');
    if ((await this.directory.member(ctx, userId))?.roleIds.includes(roleId))
      throw roleHeld('They have that role already.');
    await this.rest
      .put(ctx, Routes.guildMemberRole(ctx.guildId, userId, roleId), {
        reason: await this.directory.auditReason(ctx, reason),
      })
      .catch(refuseRejection);
    await this.audit.record(ctx, 'role.added', {
      user_id: userId,
      role_id: roleId,
      reason: reason ?? null,
    });
  }

  async join(ctx: MemberContext, roleId: string): Promise<void> {
    // A role can gain powers after it was opened.
    if (await this.isStaffRole(ctx, await this.openRole(ctx, roleId)))
      throw roleNotOpen('That role now has staff permissions, so nobody can take it.');
    if (ctx.roleIds.includes(roleId)) throw roleHeld('You have that role already.');
    await this.rest
      .put(ctx, Routes.guildMemberRole(ctx.guildId, ctx.userId, roleId), {
        reason: 'Joined an open role',
      })
      .catch(refuseRejection);
  }

  async leave(ctx: MemberContext, roleId: string): Promise<void> {
    await this.openRole(ctx, roleId);
    if (!ctx.roleIds.includes(roleId)) throw roleNotHeld('You do not have that role.');
    if (await this.grants.isHeldOrOwed(ctx, TIMEOUT_ROLES, { userId: ctx.userId, roleId }))
      throw roleNotOpen('You keep that role until your timeout is over.');
    await this.rest
      .delete(ctx, Routes.guildMemberRole(ctx.guildId, ctx.userId, roleId), {
        reason: 'Left an open role',
      })
      .catch(refuseRejection);
  }

  /** Opening a role hands it to anyone, so it takes the rank that handing it out takes. */
  @On(settingsChanged)
  async checkOpened(tx: GuildContext, { feature, changes }: SettingsChange): Promise<void> {
    if (feature !== rolesFeature) return;
    const opened = new Set(idsIn(changes.open_role_ids?.to)).difference(
      new Set(idsIn(changes.open_role_ids?.from)),
    );
    for (const role of (await this.directory.roles(tx)).filter(({ id }) => opened.has(id))) {
      await this.rank.assertGivable(tx, role.id, 'open_role_ids');
      if (await this.isStaffRole(tx, role))
        throw invalidRequest(
          `open_role_ids: ${role.name} has staff permissions, so it cannot be open to all`,
        );
      await this.warnings.check(tx, needToAssign(role.id), 'Members cannot pick an open role.');
    }
  }

  private async openRole(ctx: GuildContext, roleId: string): Promise<Role> {
    const { open_role_ids: openIds } = await this.settings.get(ctx, rolesFeature);
    const open = (await this.directory.roles(ctx)).filter(({ id }) => openIds.includes(id));
    const role = open.find(({ id }) => id === roleId);
    if (!role) {
      const names = open.map(({ name }) => name).join(', ');
      throw roleNotOpen(
        names
          ? `The open roles are: ${names}.`
          : 'No role is open here. An admin can open some in /settings.',
      );
    }
    await this.rank.assertBotAssigns(ctx, roleId);
    return role;
  }

  private async isStaffRole(ctx: GuildContext, { id, permissions }: Role): Promise<boolean> {
    const general = await this.settings.get(ctx, generalFeature);
    const staffIds = [...general.admin_role_ids, ...general.moderator_role_ids];
    return staffIds.includes(id) || (BigInt(permissions) & STAFF_POWERS) !== 0n;
  }
}
