import { Injectable } from '@nestjs/common';
import {
  AuditTrailService,
  generalFeature,
  type GuildContext,
  type Hundredths,
  inTransaction,
  notFound,
  On,
  PanelsService,
  type Refusal,
  SettingsService,
  type SettingsChange,
  settingsChanged,
  type Slice,
  toDecimal,
} from '../../../platform/index.js';
import { GuildDirectoryService, PanelPlacementService } from '../../core/guilds/index.js';
import { ClaimRule, type RuleKind } from './claims.entities.js';
import { claimPanel, claimsFeature } from './claims.feature.js';

export const INTERVAL_MINUTES = { min: 1, max: 525_600 };
export const DEFAULT_INTERVAL_MINUTES = 1440;

export interface RuleChange {
  readonly roleId: string;
  /** Needed for a new rule. */
  readonly amount?: Hundredths;
  readonly intervalMinutes?: number;
  readonly isEnabled?: boolean;
}

const noRule = (): Refusal => notFound('That role has no points set.');

/** A guild has at most 250 roles, which bounds these lists. */
@Injectable()
export class ClaimRulesService {
  constructor(
    private readonly directory: GuildDirectoryService,
    private readonly settings: SettingsService,
    private readonly placement: PanelPlacementService,
    private readonly panels: PanelsService,
    private readonly audit: AuditTrailService,
  ) {}

  /** The most valuable first. */
  list({ db, guildId }: GuildContext, kind: RuleKind, slice?: Slice): Promise<ClaimRule[]> {
    return db.em.find(
      ClaimRule,
      { guildId, kind },
      { orderBy: { amount: 'desc', roleId: 'asc' }, ...slice },
    );
  }

  set(ctx: GuildContext, kind: RuleKind, change: RuleChange): Promise<ClaimRule> {
    const key = { guildId: ctx.guildId, kind, roleId: change.roleId };
    return inTransaction(ctx, async (tx) => {
      await lockRules(tx);
      await this.directory.assertRole(tx, change.roleId, 'role_id');
      const before = await tx.db.em.findOne(ClaimRule, key);
      const amount = change.amount ?? before?.amount;
      if (amount === undefined) throw noRule();

      const interval =
        change.intervalMinutes ?? before?.intervalMinutes ?? DEFAULT_INTERVAL_MINUTES;
      const terms = {
        amount,
        intervalMinutes: kind === 'role' ? interval : null,
        isEnabled: change.isEnabled ?? before?.isEnabled ?? true,
      };
      if (before) await tx.db.em.nativeUpdate(ClaimRule, key, terms);
      else await tx.db.em.insert(ClaimRule, { ...key, ...terms });
      await this.changed(tx, 'claim_rule.set', {
        kind,
        role_id: key.roleId,
        amount: toDecimal(amount),
        interval_minutes: terms.intervalMinutes,
        enabled: terms.isEnabled,
      });
      return { ...key, ...terms };
    });
  }

  remove(ctx: GuildContext, kind: RuleKind, roleId: string): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      await lockRules(tx);
      if (!(await tx.db.em.nativeDelete(ClaimRule, { guildId: tx.guildId, kind, roleId })))
        throw noRule();
      await this.changed(tx, 'claim_rule.removed', { kind, role_id: roleId });
    });
  }

  /** Posts the panel. What is given replaces the daily amount or the whole weekly list. */
  setUpPanel(
    ctx: GuildContext,
    channelId: string,
    daily?: string,
    weekly?: readonly RuleChange[],
  ): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      await lockRules(tx);
      if (daily) await this.settings.update(tx, claimsFeature, { daily_amount: daily });
      if (weekly) {
        for (const { roleId } of await this.list(tx, 'weekly'))
          await this.remove(tx, 'weekly', roleId);
        for (const rule of weekly) await this.set(tx, 'weekly', rule);
      }
      await this.placement.place(tx, claimPanel, channelId);
    });
  }

  @On(settingsChanged)
  async follow(tx: GuildContext, { feature }: SettingsChange): Promise<void> {
    if (feature === claimsFeature || feature === generalFeature)
      await this.panels.refresh(tx, claimPanel);
  }

  private async changed(
    tx: GuildContext,
    action: string,
    details: Record<string, unknown>,
  ): Promise<void> {
    await this.audit.record(tx, action, details);
    await this.panels.refresh(tx, claimPanel);
  }
}

function lockRules({ db, guildId }: GuildContext): Promise<void> {
  return db.lock(`claim_rules:${guildId}`);
}
