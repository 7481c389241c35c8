import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  AuditTrailService,
  ChannelDeliveryService,
  Clock,
  DAY,
  defineJob,
  fromStored,
  type GuildContext,
  Handles,
  idsIn,
  type JobRun,
  On,
  OutboxService,
  QUEUES,
  SettingsService,
  type SettingsChange,
  settingsChanged,
  StandingsService,
  storedMessage,
  toDecimal,
  toStored,
  withEffect,
} from '../../../platform/index.js';
import { GuildDirectoryService, RoleGrantsService } from '../../core/guilds/index.js';
import { ISSUER, LedgerService, payOut, wallet } from '../../core/ledger/index.js';
import { type ClosedCycle, CycleClosingService, cyclePayout } from '../voltage/index.js';
import { announcement } from './discord/rewards.views.js';
import { rewardsFeature } from './rewards.feature.js';

export const PLACE_ROLES = 'rewards.places';
const PLACE_SETTINGS = [
  'first_place_role_id',
  'second_place_role_id',
  'third_place_role_id',
] as const;
/** By then the next cycle has its own winners. */
const ANNOUNCEMENT_LAPSES_MS = 7 * DAY;

const announcementPayload = z.object({ message: storedMessage, lapsesAt: z.number() });
const announceWinners = defineJob({
  name: 'rewards.announce_winners',
  title: 'Announcing the winners',
  payload: announcementPayload,
  queue: QUEUES.timelyMessages,
});

/**
 * Pays a cycle as it closes. The roles and the announcement are separate outbox jobs, so one that
 * Discord refuses stops neither the others nor the payment.
 */
@Injectable()
export class DistributionService {
  constructor(
    private readonly closing: CycleClosingService,
    private readonly ledger: LedgerService,
    private readonly roles: RoleGrantsService,
    private readonly directory: GuildDirectoryService,
    private readonly delivery: ChannelDeliveryService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
    private readonly standings: StandingsService,
    private readonly settings: SettingsService,
    private readonly audit: AuditTrailService,
  ) {}

  distribute(ctx: GuildContext, cycle?: number): Promise<ClosedCycle> {
    return this.closing.closeNow(ctx, cycle);
  }

  prepare(ctx: GuildContext): Promise<void> {
    return this.closing.confirmWinners(ctx);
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

  /** A place role that is no longer set stays with its holder for the cycle, but is owed to nobody. */
  @On(settingsChanged)
  async followSettings(tx: GuildContext, { feature, changes }: SettingsChange): Promise<void> {
    if (feature !== rewardsFeature) return;
    const settings = await this.settings.get(tx, rewardsFeature);
    const unset = PLACE_SETTINGS.flatMap((key) => idsIn(changes[key]?.from)).filter((roleId) =>
      PLACE_SETTINGS.every((key) => settings[key] !== roleId),
    );
    if (unset.length > 0) await this.roles.withdrawOwed(tx, PLACE_ROLES, unset);
  }

  private async passOnRoles(tx: GuildContext, { winners }: ClosedCycle): Promise<void> {
    const settings = await this.settings.get(tx, rewardsFeature);
    const roleIds = PLACE_SETTINGS.map((key) => settings[key]);
    const grants = winners.flatMap(({ userId, rank }) => {
      const roleId = roleIds[rank - 1];
      return roleId ? [{ userId, roleId }] : [];
    });
    await this.roles.replace(tx, PLACE_ROLES, grants, undefined, QUEUES.timelyRoles);
  }

  private async announce(tx: GuildContext, cycle: ClosedCycle): Promise<void> {
    if (!(await this.announcementChannel(tx))) return;
    const message = toStored(announcement(cycle, await this.standings.of(tx)));
    const lapsesAt = this.clock.millis() + ANNOUNCEMENT_LAPSES_MS;
    await this.outbox.add(tx, announceWinners, { message, lapsesAt });
  }

  /** The channel is looked up now, so that a late announcement follows an admin's new choice. */
  @Handles(announceWinners)
  async post(
    ctx: GuildContext,
    { message, lapsesAt }: z.infer<typeof announcementPayload>,
    { nonce }: JobRun,
  ): Promise<void> {
    const channelId = await this.announcementChannel(ctx);
    if (!channelId || lapsesAt <= this.clock.millis()) return;
    await this.delivery
      .post(ctx, channelId, fromStored(message), nonce)
      .catch(withEffect("The winners' announcement could not be posted."));
  }

  private async announcementChannel(ctx: GuildContext): Promise<string | null | undefined> {
    const { announcement_channel_id: chosen } = await this.settings.get(ctx, rewardsFeature);
    return chosen ?? (await this.directory.guild(ctx)).systemChannelId;
  }
}
