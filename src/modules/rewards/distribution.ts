import { Injectable } from '@nestjs/common';
import {
  AuditTrail,
  type GuildContext,
  Messenger,
  On,
  Settings,
  Standings,
  toDecimal,
} from '../../platform/index.js';
import { Directory, RoleGrants } from '../guilds/index.js';
import { ISSUER, Ledger, payOut, wallet } from '../ledger/index.js';
import { type ClosedCycle, Closing, cyclePayout } from '../voltage/index.js';
import { announcement } from './discord/rewards.views.js';
import { rewardsFeature } from './rewards.feature.js';

const PLACE_ROLES = 'rewards.places';

/**
 * Pays a cycle as it closes. The roles and the announcement are separate outbox jobs, so one that
 * Discord refuses stops neither the others nor the payment.
 */
@Injectable()
export class Distribution {
  constructor(
    private readonly closing: Closing,
    private readonly ledger: Ledger,
    private readonly roles: RoleGrants,
    private readonly directory: Directory,
    private readonly messenger: Messenger,
    private readonly standings: Standings,
    private readonly settings: Settings,
    private readonly audit: AuditTrail,
  ) {}

  distribute(ctx: GuildContext, cycle?: number): Promise<ClosedCycle> {
    return this.closing.closeNow(ctx, cycle);
  }

  /** Returns whether automatic rewards are now on. */
  async toggle(ctx: GuildContext): Promise<boolean> {
    const { automatic } = await this.settings.get(ctx, rewardsFeature);
    return (await this.settings.update(ctx, rewardsFeature, { automatic: !automatic })).automatic;
  }

  @On(cyclePayout)
  async pay(tx: GuildContext, cycle: ClosedCycle, isManual: boolean): Promise<boolean> {
    const standing = await this.standings.of(tx);
    if (
      !isManual &&
      !(standing.runs(rewardsFeature) && standing.settings(rewardsFeature).automatic)
    )
      return false;

    const { number, winners, pool } = cycle;
    if (winners.length === 0) {
      // A second press of "distribute" must not strip the roles that the first handed out.
      if (!isManual) await this.passOnRoles(tx, cycle);
      return false;
    }
    if (pool > 0n) {
      const payments = winners.map(({ userId, share }) => ({
        account: wallet(userId),
        amount: share,
      }));
      const cause = { key: `cycle:${number}`, kind: 'weekly_reward', reason: `Cycle ${number}` };
      await this.ledger.post(tx, cause, payOut(ISSUER, payments));
    }
    await this.passOnRoles(tx, cycle);
    await this.announce(tx, { ...cycle, isPaid: true });
    await this.audit.record(tx, 'rewards.distributed', {
      cycle: number,
      pool: toDecimal(pool),
      winners: winners.length,
    });
    return true;
  }

  private async passOnRoles(tx: GuildContext, { winners }: ClosedCycle): Promise<void> {
    const settings = await this.settings.get(tx, rewardsFeature);
    const roleIds = [
      settings.first_place_role_id,
      settings.second_place_role_id,
      settings.third_place_role_id,
    ];
    const grants = winners.flatMap(({ userId, rank }) => {
      const roleId = roleIds[rank - 1];
      return roleId ? [{ userId, roleId }] : [];
    });
    await this.roles.replace(tx, PLACE_ROLES, grants);
    await this.roles.repair(tx, PLACE_ROLES);
  }

  private async announce(tx: GuildContext, cycle: ClosedCycle): Promise<void> {
    const { announcement_channel_id: chosen } = await this.settings.get(tx, rewardsFeature);
    const channelId = chosen ?? (await this.directory.guild(tx)).systemChannelId;
    if (channelId)
      await this.messenger.post(tx, channelId, announcement(cycle, await this.standings.of(tx)));
  }
}
