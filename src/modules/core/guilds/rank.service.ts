import { Injectable } from '@nestjs/common';
import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { sql } from 'kysely';
import {
  assertHoldsEveryScope,
  forbidden,
  generalFeature,
  type GuildContext,
  Hook,
  HooksService,
  invalidRequest,
  SettingsService,
} from '../../../platform/index.js';
import { permissionNames } from './bot-permissions.js';
import { assertBotHolds, botNotAllowed } from './bot-refusals.js';
import { GuildDirectoryService } from './guild-directory.service.js';
import type { Channel, Role } from './guilds.entities.js';
import type { Authority } from './permissions.js';

export type Measure = 'xp' | 'points' | 'voltage';

/** The roles that a member gets by having enough of a measure. */
export const rolesEarnedBy = new Hook<[ctx: GuildContext, measure: Measure], string[]>();

/** The powers over other people and over the server. */
export const STAFF_POWERS =
  Can.Administrator |
  Can.ManageGuild |
  Can.ManageRoles |
  Can.ManageChannels |
  Can.ManageMessages |
  Can.ManageWebhooks |
  Can.KickMembers |
  Can.BanMembers |
  Can.ModerateMembers;

/** A role that the actor may not hand out, and the sentence that says why. */
export interface Barred {
  readonly roleId: string;
  readonly why: string;
}

/**
 * Nobody has the bot hand out more than they hold. Every path that gives a role at someone's word
 * asks here. The operator, the operator's keys and Galvan's own jobs have no rank, and pass.
 */
@Injectable()
export class RankService {
  constructor(
    private readonly directory: GuildDirectoryService,
    private readonly settings: SettingsService,
    private readonly hooks: HooksService,
  ) {}

  /** For a role that is saved, to be given later. */
  async assertGivable(ctx: GuildContext, roleId: string, field: string): Promise<void> {
    await this.assertOrdinary(ctx, roleId, field);
    await this.assertMayHandOut(ctx, [roleId]);
  }

  /** For a role that is given at once: the bot, too, must be able to. */
  async assertAssignable(ctx: GuildContext, roleId: string, field = 'role'): Promise<void> {
    await this.assertGivable(ctx, roleId, field);
    await this.assertBotAssigns(ctx, roleId);
  }

  /** Taking a role away gains nobody its permissions, so only the order of the roles counts. */
  async assertRemovable(ctx: GuildContext, roleId: string, field = 'role'): Promise<void> {
    const role = await this.assertOrdinary(ctx, roleId, field);
    if ((await this.directory.actorAuthority(ctx))?.isAbove(roleId) === false)
      throw forbidden(notBelow(role));
    await this.assertBotAssigns(ctx, roleId);
  }

  async assertBotAssigns(ctx: GuildContext, roleId: string): Promise<void> {
    const bot = await this.directory.botAuthority(ctx);
    assertBotHolds(bot.permissions(), Can.ManageRoles);
    if (!bot.isAbove(roleId))
      throw botNotAllowed("The bot's role must be above that role. Drag it up in Server Settings.");
  }

  /** `lead` says how the act would lead to these roles, where that is not plain. */
  async assertMayHandOut(ctx: GuildContext, roleIds: readonly string[], lead = ''): Promise<void> {
    if (roleIds.length === 0) return;
    const general = await this.settings.get(ctx, generalFeature);
    const staffIds = [...general.admin_role_ids, ...general.moderator_role_ids];
    if (roleIds.some((id) => staffIds.includes(id)))
      assertHoldsEveryScope(ctx.actor, 'Handing out an admin or moderator role');
    const [first] = await this.barred(ctx, roleIds);
    if (first) throw forbidden(`${lead} ${first.why}`.trim());
  }

  /**
   * For one who can make up what a role is won or bought with. They may still come by a role that is
   * only for show, as any member may.
   */
  async assertGainsNoPower(
    ctx: GuildContext,
    roleIds: readonly string[],
    lead: string,
  ): Promise<void> {
    const actor = roleIds.length > 0 ? await this.directory.actorAuthority(ctx) : undefined;
    if (!actor) return;
    for (const role of await this.rolesAmong(ctx, roleIds)) {
      const lacking = BigInt(role.permissions) & STAFF_POWERS & ~actor.permissions();
      if (lacking) throw forbidden(`${lead} ${lacks(role, lacking)}`);
    }
  }

  async earnedBy(ctx: GuildContext, measure: Measure): Promise<string[]> {
    return (await this.hooks.run(rolesEarnedBy, ctx, measure)).flat();
  }

  /** Those of these roles that the actor may not hand out. A deleted role gives nothing. */
  async barred(ctx: GuildContext, roleIds: readonly string[]): Promise<Barred[]> {
    const actor = roleIds.length > 0 ? await this.directory.actorAuthority(ctx) : undefined;
    if (!actor) return [];
    const barred: Barred[] = [];
    for (const role of await this.rolesAmong(ctx, roleIds)) {
      const why = await this.whyNot(ctx, actor, role);
      if (why) barred.push({ roleId: role.id, why });
    }
    return barred;
  }

  private async whyNot(
    { db, guildId }: GuildContext,
    actor: Authority,
    role: Role,
  ): Promise<string | undefined> {
    if (!actor.isAbove(role.id)) return notBelow(role);
    if (actor.has(Can.Administrator)) return undefined;
    const lacking = BigInt(role.permissions) & ~actor.permissions();
    if (lacking) return lacks(role, lacking);

    const channels = await db.rows(sql<Pick<Channel, 'overwrites'>>`
      select overwrites from channels
      where guild_id = ${guildId} and not is_deleted
        and overwrites @> ${JSON.stringify([{ id: role.id }])}::jsonb`);
    for (const channel of channels) {
      const allowed = BigInt(channel.overwrites.find(({ id }) => id === role.id)?.allow ?? 0);
      const lackingThere = allowed & ~actor.permissions(channel);
      if (lackingThere) return lacks(role, lackingThere, ' in a channel');
    }
    return undefined;
  }

  private async rolesAmong(ctx: GuildContext, roleIds: readonly string[]): Promise<Role[]> {
    return (await this.directory.roles(ctx)).filter(({ id }) => roleIds.includes(id));
  }

  private async assertOrdinary(ctx: GuildContext, roleId: string, field: string): Promise<Role> {
    const role = await this.directory.assertRole(ctx, roleId, field);
    if (role.isManaged || roleId === ctx.guildId)
      throw invalidRequest(`${field}: Discord does not let a bot hand out the role ${role.name}`);
    return role;
  }
}

function notBelow({ name }: Role): string {
  return `The role ${name} is not below your own highest role.`;
}

function lacks({ name }: Role, permissions: bigint, where = ''): string {
  return `The role ${name} gives ${permissionNames(permissions)}${where}, which you do not have.`;
}
