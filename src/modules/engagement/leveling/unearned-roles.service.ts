import { hash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  AuditTrailService,
  defineRefusal,
  type GuildContext,
  idArray,
  inTransaction,
  SettingsService,
} from '../../../platform/index.js';
import { type Grant, RankService, RoleGrantsService } from '../../core/guilds/index.js';
import { curveOf, levelingFeature } from './leveling.feature.js';
import { levelTotals } from './levels.service.js';
import { rolesAt } from './rules.js';

export const previewOutdated = defineRefusal(
  'preview_outdated',
  'conflict',
  'The preview is out of date',
);

export interface UnearnedPreview {
  readonly members: number;
  readonly roles: readonly { roleId: string; members: number }[];
  /** Stands for exactly these members and roles. */
  readonly confirmation: string;
}

/** Level roles that someone else gave to members whose level does not call for them. */
@Injectable()
export class UnearnedRolesService {
  constructor(
    private readonly grants: RoleGrantsService,
    private readonly settings: SettingsService,
    private readonly audit: AuditTrailService,
    private readonly rank: RankService,
  ) {}

  async preview(ctx: GuildContext): Promise<UnearnedPreview> {
    return previewOf(await this.find(ctx));
  }

  /** Takes what the preview showed, or nothing if that has changed since. */
  take(ctx: GuildContext, confirmation: string): Promise<UnearnedPreview> {
    return inTransaction(ctx, async (tx) => {
      const unearned = await this.find(tx);
      const preview = previewOf(unearned);
      if (preview.confirmation !== confirmation)
        throw previewOutdated('Roles or levels have changed. Nothing was taken: look again.');
      for (const { roleId } of preview.roles) await this.rank.assertRemovable(tx, roleId);

      await this.grants.takeConfirmed(tx, unearned);
      await this.audit.record(tx, 'xp.unearned_roles_taken', {
        members: preview.members,
        role_ids: preview.roles.map(({ roleId }) => roleId),
      });
      return preview;
    });
  }

  private async find(ctx: GuildContext): Promise<Grant[]> {
    const settings = await this.settings.get(ctx, levelingFeature);
    const roleIds = new Set(settings.rewards.flatMap(({ role_id: roleId }) => roleId ?? []));
    const held = await this.grants.heldFromOthers(ctx, [...roleIds]);
    const totals = await ctx.db.rows(sql<{ userId: string; xp: number }>`
      select user_id, xp::float8 from ${levelTotals(ctx.guildId, settings)} as totals
      where user_id = any (${idArray(held.map(({ userId }) => userId))})`);

    const xpOf = new Map(totals.map(({ userId, xp }) => [userId, xp]));
    const curve = curveOf(settings);
    return held.filter(
      ({ userId, roleId }) =>
        !rolesAt(curve.levelAt(xpOf.get(userId) ?? 0), settings).includes(roleId),
    );
  }
}

function previewOf(unearned: readonly Grant[]): UnearnedPreview {
  const byRole = Map.groupBy(unearned, ({ roleId }) => roleId);
  return {
    members: new Set(unearned.map(({ userId }) => userId)).size,
    roles: [...byRole].map(([roleId, holders]) => ({ roleId, members: holders.length })),
    confirmation: hash('sha256', JSON.stringify(unearned), 'base64url'),
  };
}
